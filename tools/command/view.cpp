// retriever view: writes a trace as one page that needs no other file.
#include <cstdio>
#include <memory>

#include "base/log.hpp"
#include "command/commands.hpp"
#include "debug/trace/trace_path.hpp"
#include "page_template.hpp"
#include "trace/reader.hpp"

namespace retriever::command {
namespace {

using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

std::string read_file(const Path& path) {
  const File file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file) fail_with_errno("read", path);
  std::string bytes;
  char piece[1 << 16];
  while (const size_t count = std::fread(piece, 1, sizeof piece, file.get())) bytes.append(piece, count);
  if (std::ferror(file.get())) fail_with_errno("read", path);
  return bytes;
}

// A slip in the arguments must cost no trace, and the default name no file but an earlier page.
void check_replaceable(const Path& page, const Path& trace, bool is_chosen) {
  std::error_code error;
  const uintmax_t size_bytes = std::filesystem::file_size(page, error);
  if (error || size_bytes == 0) return;
  if (std::filesystem::equivalent(trace, page, error) || debug::holds_only_a_trace(page, size_bytes))
    throw Failure("the page would replace the trace " + page.string() + ": name another with -o");
  if (!is_chosen && read_file(page).find("<title>Retriever trace</title>") == std::string::npos)
    throw Failure("the page would replace " + page.string() + ", which is no page of a trace: name one with -o");
}

}  // namespace

void view(const Path& trace, Path page) {
  const trace::Reading reading = trace::read_trace(read_file(trace), trace.filename().native());
  if (!reading.error.empty()) throw Failure(trace.string() + ": " + reading.error);
  const bool is_chosen = !page.empty();
  if (!is_chosen) page = Path(trace).replace_extension(".html");
  check_replaceable(page, trace, is_chosen);
  for (const std::string& warning : reading.warnings) log_line("%s", warning.c_str());

  const os::File file(page, os::Access::replace);
  for (const char* part : {page_before_data, reading.json.c_str(), page_after_data}) {
    if (!file.is_open() || !file.write_all(part)) fail_with_errno("write", page);
  }
  std::puts(page.c_str());
}

}  // namespace retriever::command
