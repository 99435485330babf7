// retriever view: writes a trace as one page that needs no other file.
#include <cstdio>
#include <memory>

#include "base/log.hpp"
#include "command/commands.hpp"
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

}  // namespace

void view(const Path& trace, Path page) {
  const trace::Reading reading = trace::read_trace(read_file(trace), trace.filename().native());
  if (!reading.error.empty()) throw Failure(trace.string() + ": " + reading.error);
  if (page.empty()) page = Path(trace).replace_extension(".html");
  if (std::error_code ignored; std::filesystem::equivalent(trace, page, ignored))
    throw Failure("the page would replace the trace " + trace.string() + ": name another with -o");
  for (const std::string& warning : reading.warnings) log_line("%s", warning.c_str());

  const File file(std::fopen(page.c_str(), "wb"), std::fclose);
  if (!file) fail_with_errno("write", page);
  for (const char* part : {page_before_data, reading.json.c_str(), page_after_data}) std::fputs(part, file.get());
  if (std::fflush(file.get()) != 0 || std::ferror(file.get())) fail_with_errno("write", page);
  std::puts(page.c_str());
}

}  // namespace retriever::command
