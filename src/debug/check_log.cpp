#include "debug/check_log.hpp"

#include <atomic>
#include <cerrno>
#include <cstring>

#include "base/log.hpp"
#include "base/os/file.hpp"
#include "base/os/process.hpp"
#include "base/settings.hpp"
#include "debug/text.hpp"

namespace retriever::debug {
namespace {

// The driver stays loaded, so this dies when the process exits.
struct Tally {
  ~Tally() {
    const size_t error_count = errors;
    const size_t note_count = notes;
    if (error_count + note_count == 0) return;
    log_line("the checks found %zu error%s and %zu note%s", error_count, error_count == 1 ? "" : "s", note_count,
             note_count == 1 ? "" : "s");
  }

  std::atomic<size_t> errors = 0;
  std::atomic<size_t> notes = 0;
} tally;

// Several processes may share the file, and any may crash, so each message is appended and closed.
bool append_to_log(const std::string& message) {
  const std::string& path = settings().check_log;
  if (path.empty()) return true;
  const os::File file(path, os::Access::append);
  if (file.is_open() && file.write_all("retriever: " + message + "\n")) return true;
  static std::atomic_flag has_complained;
  const char* reason = std::strerror(errno);
  if (!has_complained.test_and_set()) log_line("cannot write the check log %s: %s", quote(path).c_str(), reason);
  return false;
}

// Failing that it leaves an empty file, which fits under any `ulimit -f` and on most full disks.
void append_error(std::string_view text) {
  if (append_to_log(join("error: ", text))) return;
  const std::string& path = settings().check_log;
  const auto status = os::File(path, os::Access::append).status();
  if (!status || status->is_regular) os::File(path + lost_error_suffix, os::Access::write);
}

}  // namespace

// The line tells a log of no errors from that of a program which ran on another driver.
void log_checked_process() {
  static std::atomic_flag has_begun;
  if (settings().debug_check && !has_begun.test_and_set()) append_to_log(join("checking process ", os::process_id()));
}

void log_message(std::string_view text, bool is_note) {
  if (!settings().debug_check) return;
  ++(is_note ? tally.notes : tally.errors);
  if (is_note) {
    append_to_log(join("note: ", text));
  } else {
    append_error(text);
  }
}

void report_failure(const char* subject, const char* reason) noexcept {
  log_line("%s: %s", subject, reason);
  try {
    if (settings().debug_check) append_error(join(subject, ": ", reason));
  } catch (const std::bad_alloc&) {
    log_line("out of memory: that line is missing from the check log");
  }
}

}  // namespace retriever::debug
