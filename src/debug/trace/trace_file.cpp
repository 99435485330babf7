#include "debug/trace/trace_file.hpp"

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cstring>
#include <mutex>

#include "base/log.hpp"
#include "base/os/file.hpp"
#include "base/settings.hpp"
#include "debug/text.hpp"

namespace retriever::debug {
namespace {

constexpr std::string_view header = "{\"type\":\"retriever-trace\",\"version\":1}\n";
constexpr uint64_t cut_record_bytes = 64;

std::mutex mutex;
// It is never destroyed: a thread may still be tracing while the process exits.
os::File& file = *new os::File;
std::atomic<bool> is_open = false;
uint64_t written_bytes = 0;

void stop(const char* reason) {
  log_line("the trace %s %s", quote(settings().trace_file).c_str(), reason);
  is_open = false;
  file = os::File();
}

void stop_for_errno() { stop(join("cannot be written: ", std::strerror(errno)).c_str()); }

void write_all(std::string_view text) {
  if (!is_open) return;
  if (!file.write_all(text)) return stop_for_errno();
  written_bytes += text.size();
}

}  // namespace

void open_trace() {
  static std::once_flag once;
  std::call_once(once, [] {
    if (settings().trace_file.empty()) return;
    file = os::File(settings().trace_file, os::Access::write);
    if (!file.is_open()) return stop_for_errno();
    if (!file.try_lock()) return stop("belongs to another process, so this one is not traced");
    if (!file.resize(0)) return stop_for_errno();
    is_open = true;
    write_all(header);
  });
}

bool trace_has_room() { return is_open; }

bool trace_wants(uint64_t draw) {
  if (!trace_has_room()) return false;
  const std::vector<DrawRange>& ranges = settings().trace_draws;
  return ranges.empty() ||
         std::ranges::any_of(ranges, [&](DrawRange range) { return draw >= range.first && draw <= range.last; });
}

void write_trace(std::string_view lines) {
  const std::lock_guard lock(mutex);
  if (!trace_has_room()) return;
  const uint64_t limit_bytes = settings().trace_limit_bytes;
  const uint64_t room_bytes = limit_bytes - cut_record_bytes - written_bytes;
  if (lines.size() <= room_bytes) return write_all(lines);
  write_all(lines.substr(0, lines.substr(0, room_bytes).rfind('\n') + 1));
  write_all(join(R"({"type":"cut","limit_bytes":)", limit_bytes, "}\n"));
  if (trace_has_room())
    stop(join("is cut at ", limit_bytes >> 20, " MiB: see RETRIEVER_TRACE_DRAWS and RETRIEVER_TRACE_MIB").c_str());
}

}  // namespace retriever::debug
