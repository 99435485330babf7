#include "debug/trace/trace_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cstring>
#include <mutex>

#include "base/log.hpp"
#include "base/settings.hpp"
#include "debug/text.hpp"

namespace retriever::debug {
namespace {

constexpr std::string_view header = "{\"type\":\"retriever-trace\",\"version\":1}\n";
constexpr uint64_t cut_record_bytes = 64;

std::mutex mutex;
std::atomic<int> descriptor = -1;
uint64_t written_bytes = 0;

void stop(const char* reason) {
  log_line("the trace %s %s", quote(settings().trace_file).c_str(), reason);
  if (descriptor >= 0) close(descriptor.exchange(-1));
}

void stop_for_errno() { stop(join("cannot be written: ", std::strerror(errno)).c_str()); }

void write_all(std::string_view text) {
  while (!text.empty() && descriptor >= 0) {
    const ssize_t count = write(descriptor, text.data(), text.size());
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) return stop_for_errno();
    text.remove_prefix(count);
    written_bytes += count;
  }
}

}  // namespace

void open_trace() {
  static std::once_flag once;
  std::call_once(once, [] {
    if (settings().trace_file.empty()) return;
    descriptor = open(settings().trace_file.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor < 0) return stop_for_errno();
    if (flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
      return stop("belongs to another process, so this one is not traced");
    // A pipe cannot be truncated, and need not be.
    if (ftruncate(descriptor, 0) != 0 && errno != EINVAL) return stop_for_errno();
    write_all(header);
  });
}

bool trace_has_room() { return descriptor >= 0; }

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
