// A shader object's binary. The input gets a right hash, which a fuzzer would never find, so the rest is reached.
#include "icd/pipeline/shader_binary.hpp"

#include "base/hash.hpp"
#include "target.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size_bytes) {
  const auto given = std::as_bytes(std::span(data, size_bytes));
  const retriever::Hash hash = retriever::hash_bytes(data, size_bytes);
  const auto ending = std::as_bytes(std::span(&hash, 1));
  std::vector<std::byte> binary(given.begin(), given.end());
  binary.insert(binary.end(), ending.begin(), ending.end());
  const auto code = retriever::icd::ShaderCode::from_binary(binary);
  fuzz::require(!code || code->binary() == binary, "what is accepted is written back the same");
  return 0;
}
