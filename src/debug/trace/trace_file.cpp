#include "debug/trace/trace_file.hpp"

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cstring>
#include <map>
#include <mutex>

#include "base/os/process.hpp"
#include "base/settings.hpp"
#include "debug/text.hpp"
#include "debug/trace/trace_output.hpp"
#include "debug/trace/trace_path.hpp"

namespace retriever::debug {
namespace {

constexpr std::string_view faults_only_record = "{\"type\":\"faults-only\"}\n";
// For that record and the one of the cut.
constexpr uint64_t closing_bytes = 96;
// After the cut, so that one draw does not take the room of all later ones.
constexpr unsigned max_vertices_per_cause = 64;

// How far each kind of record may fill the file, in sixteenths of the cap.
enum class Share : uint8_t { ordinary = 14, faulty_vertices = 15, messages = 16 };

enum class Stage : uint8_t { closed, whole, cut };
std::atomic<Stage> stage = Stage::closed;

struct OpenDraw {
  std::string unwritten_line;
  std::map<uint64_t, unsigned> vertex_counts;  // By their causes.
};

class Trace {
 public:
  void open() {
    output_ = begin_trace_output();
    if (output_.is_stream) adopt_output();
    stage = output_.path.empty() ? Stage::closed : Stage::whole;
  }

  // Takes a name at the first draw, and again in a forked child.
  void claim() {
    if (stage == Stage::closed || process_ == os::process_id()) return;
    if (output_.is_stream) return stop("belongs to another process, so this one is not traced");
    output_ = claim_trace_output();
    adopt_output();
    stage = output_.file.is_open() ? Stage::whole : Stage::closed;
  }

  size_t write_ordinary(std::string_view lines) {
    if (stage != Stage::whole) return 0;
    const bool fits = lines.size() <= room_bytes(Share::ordinary);
    if (!fits) lines = lines.substr(0, lines.substr(0, room_bytes(Share::ordinary)).rfind('\n') + 1);
    append_lines(lines);
    if (!fits && stage == Stage::whole) cut();
    return std::ranges::count(lines, '\n');
  }

  // False if there is no room.
  bool write_fault(uint64_t draw, std::string_view line, Share share) {
    if (stage != Stage::cut) return true;
    std::string& unwritten = draws[draw].unwritten_line;
    if (unwritten.size() + line.size() > room_bytes(share)) return false;
    append_lines(std::exchange(unwritten, {}).append(line));
    return true;
  }

  void stop(const std::string& reason) {
    report_trace(output_.path, reason);
    stage = Stage::closed;
  }

  std::mutex mutex;
  std::map<uint64_t, OpenDraw> draws;

 private:
  void adopt_output() {
    process_ = os::process_id();
    size_bytes_ = trace_header.size();
    limit_bytes_ = settings().trace_limit_bytes;
    if (!output_.is_stream) limit_bytes_ = std::min(limit_bytes_, os::file_size_limit_bytes());
  }

  uint64_t room_bytes(Share share) const {
    const uint64_t end_bytes = limit_bytes_ / 16 * static_cast<uint64_t>(share);
    return end_bytes - std::min(end_bytes, size_bytes_ + closing_bytes);
  }

  static std::string cut_record(uint64_t limit_bytes) {
    return join(R"({"type":"cut","limit_bytes":)", limit_bytes, "}\n");
  }

  // In a file the record of the cut stays the last, so it makes way for each line that comes after the cut.
  void append_lines(std::string_view lines) {
    const bool moves_cut = stage == Stage::cut && !output_.is_stream;
    const bool is_written =
        moves_cut ? output_.file.resize(size_bytes_) && output_.file.write_all(join(lines, cut_record(limit_bytes_)))
                  : output_.file.write_all(lines);
    if (is_written) {
      size_bytes_ += lines.size();
      return;
    }
    stop(join("cannot be written: ", std::strerror(errno)));
    // On a full disk, giving up the torn lines may leave room to say that the trace is not whole.
    if (!output_.is_stream && output_.file.resize(size_bytes_)) output_.file.write_all(cut_record(size_bytes_));
  }

  void cut() {
    stage = Stage::cut;
    append_lines(join(faults_only_record, output_.is_stream ? cut_record(limit_bytes_) : ""));
    if (stage == Stage::closed) return;
    const bool is_own_limit = limit_bytes_ == settings().trace_limit_bytes;
    report_trace(output_.path,
                 join("is cut at ", is_own_limit ? join(limit_bytes_ >> 20, " MiB") : join(limit_bytes_, " bytes"),
                      ", and now takes only faults: see RETRIEVER_TRACE_DRAWS and ",
                      is_own_limit ? "RETRIEVER_TRACE_MIB" : "ulimit -f"));
  }

  TraceOutput output_;
  int process_ = 0;
  uint64_t size_bytes_ = 0;  // Without the record of the cut.
  uint64_t limit_bytes_ = 0;
};

// It is never destroyed: a thread may still be tracing while the process exits.
Trace& trace() {
  static Trace& only = *new Trace;
  return only;
}

}  // namespace

void open_trace() {
  static std::once_flag once;
  if (!settings().trace_file.empty()) std::call_once(once, [] { trace().open(); });
}

bool trace_has_room() { return stage == Stage::whole; }

bool trace_wants(uint64_t draw) {
  if (stage == Stage::closed) return false;
  const std::vector<DrawRange>& ranges = settings().trace_draws;
  return ranges.empty() ||
         std::ranges::any_of(ranges, [&](DrawRange range) { return draw >= range.first && draw <= range.last; });
}

void begin_traced_draw(uint64_t draw, std::string line) {
  const std::lock_guard lock(trace().mutex);
  trace().claim();
  if (trace().write_ordinary(line) == 0) trace().draws[draw].unwritten_line = std::move(line);
}

void end_traced_draw(uint64_t draw) {
  const std::lock_guard lock(trace().mutex);
  trace().draws.erase(draw);
}

size_t write_trace(std::string_view lines) {
  const std::lock_guard lock(trace().mutex);
  return trace().write_ordinary(lines);
}

bool trace_wants_fault(uint64_t draw, uint64_t causes) {
  const std::lock_guard lock(trace().mutex);
  unsigned& count = trace().draws[draw].vertex_counts[causes];
  if (count == max_vertices_per_cause) return false;
  ++count;
  return true;
}

void write_faulty_vertex(uint64_t draw, std::string_view line) {
  const std::lock_guard lock(trace().mutex);
  trace().write_fault(draw, line, Share::faulty_vertices);
}

void write_message(uint64_t draw, std::string_view line) {
  const std::lock_guard lock(trace().mutex);
  if (trace().write_ordinary(line) == 0 && !trace().write_fault(draw, line, Share::messages))
    trace().stop(join("is full: the messages of draw ", draw, " and later ones are missing from it"));
}

}  // namespace retriever::debug
