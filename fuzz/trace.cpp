// The reader behind `retriever view`: any bytes give an error, or JSON that cannot leave its place in the page.
#include <nlohmann/json.hpp>

#include "target.hpp"
#include "trace/reader.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size_bytes) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size_bytes);
  const retriever::trace::Reading reading = retriever::trace::read_trace(bytes, bytes.substr(size_bytes / 2, 16));
  fuzz::require(reading.error.empty() != reading.json.empty(), "there is either an error or a result");
  if (!reading.error.empty()) return 0;
  fuzz::require(reading.json.find_first_of("<\0", 0, 2) == std::string::npos, "nothing in the result ends an element");
  fuzz::require(nlohmann::json::accept(reading.json), "the result is JSON");
  return 0;
}
