#include "debug/trace/trace_output.hpp"

#include <cerrno>
#include <cstring>

#include "base/log.hpp"
#include "base/settings.hpp"
#include "debug/output_names.hpp"
#include "debug/text.hpp"
#include "debug/trace/trace_path.hpp"

namespace retriever::debug {
namespace {

TraceOutput refused(const std::string& path, const std::string& reason) {
  report_trace(path, reason);
  return {};
}

TraceOutput unwritable(const std::string& path) {
  return refused(path, join("cannot be written: ", std::strerror(errno)));
}

// The file is locked.
TraceOutput start(TraceOutput output) {
  const std::optional<os::FileStatus> status = output.file.status();
  if (status && status->is_regular && !holds_only_a_trace(output.path, status->size_bytes))
    return refused(output.path, "is not written, because that file holds something else");
  if (!output.file.resize(0) || !output.file.write_all(trace_header)) return unwritable(output.path);
  return output;
}

TraceOutput open_output(unsigned number) {
  const std::string path = tagged_trace_path(settings().trace_file, output_tag(number));
  return {path, os::File(path, os::Access::append)};
}

}  // namespace

void report_trace(const std::string& path, const std::string& news) {
  log_line("the trace %s %s", quote(path).c_str(), news.c_str());
}

TraceOutput begin_trace_output() {
  const std::string& given = settings().trace_file;
  if (os::is_stream(given)) {
    os::File stream(given, os::Access::append);
    if (!stream.is_open()) return unwritable(given);
    if (!stream.try_lock()) return refused(given, "belongs to another process, so this one is not traced");
    return start({given, std::move(stream), true});
  }
  TraceOutput output = open_output(1);
  if (!output.file.is_open()) return unwritable(output.path);
  if (!output.file.try_lock() || is_claimed("trace", output.path)) return {output.path};
  return {start(std::move(output)).path};
}

TraceOutput claim_trace_output() {
  for (unsigned number = 1;; ++number) {
    TraceOutput output = open_output(number);
    if (!output.file.is_open()) return unwritable(output.path);
    if (!output.file.try_lock()) continue;
    // What the first name holds beyond its header was written while this process had its device, so it is not old.
    const std::optional<os::FileStatus> status = output.file.status();
    if (number == 1 && status && status->size_bytes > trace_header.size()) continue;
    if (claim("trace", output.path)) return start(std::move(output));
  }
}

}  // namespace retriever::debug
