#include "command/outputs.hpp"

#include <cstdlib>
#include <set>

#include "base/log.hpp"
#include "debug/trace/trace_path.hpp"

namespace retriever::command {
namespace {

namespace fs = std::filesystem;

constexpr size_t max_listed_traces = 10;

bool is_set(const char* variable) {
  const char* value = std::getenv(variable);
  return value && *value;
}

bool is_old_trace(const Path& path) {
  std::error_code error;
  const uintmax_t size_bytes = fs::file_size(path, error);
  return !error && debug::holds_only_a_trace(path, size_bytes);
}

// An older trace must not pass for that of a program that creates no device, or of a process that this run lacks.
void clear_traces(const Path& trace) {
  std::error_code ignored;
  if (fs::is_fifo(trace, ignored)) return;
  if (fs::is_regular_file(trace, ignored) && !is_old_trace(trace)) {
    throw Failure("--trace would replace " + trace.string() +
                  ", which is no trace: name a file first, as in: retriever run --trace trace.jsonl -- ./game");
  }
  // Runs with names of their own may share the path at the same time.
  if (is_set("RETRIEVER_OUTPUT_NAME")) return;
  if (!os::File(trace, os::Access::replace).is_open()) fail_with_errno("write", trace);
  for (unsigned number = 2;; ++number) {
    const Path other = debug::tagged_trace_path(trace, "process" + std::to_string(number));
    if (!is_old_trace(other) || !os::File(other, os::Access::read).try_lock() || !fs::remove(other, ignored)) break;
  }
}

}  // namespace

std::string temporary_name() {
  return fs::absolute(is_set("TMPDIR") ? std::getenv("TMPDIR") : "/tmp") / "retriever-XXXXXX";
}

// The paths are absolute because the program may change its folder.
Outputs::Outputs(const RunOptions& options) {
  if (!options.trace.empty()) {
    clear_traces(options.trace);
    setenv("RETRIEVER_TRACE", fs::absolute(options.trace).c_str(), 1);
  }
  if (!options.dump.empty()) {
    std::error_code error;
    fs::create_directories(options.dump, error);
    if (error) throw Failure("cannot create " + options.dump.string() + ": " + error.message());
    setenv("RETRIEVER_DUMP", fs::absolute(options.dump).c_str(), 1);
  }
  const bool has_flag = !options.trace.empty() || !options.dump.empty();
  const bool has_variable = is_set("RETRIEVER_TRACE") || is_set("RETRIEVER_DUMP");
  if (!has_flag && (!has_variable || is_set("RETRIEVER_CLAIMS"))) return;
  std::string name = temporary_name();
  if (mkdtemp(name.data())) {
    claims_ = name;
    setenv("RETRIEVER_CLAIMS", name.c_str(), 1);
  } else {
    log_line("cannot create a folder in %s, so one process's output may replace an earlier one's",
             Path(name).parent_path().c_str());
  }
}

Outputs::~Outputs() {
  if (std::error_code ignored; !claims_.empty()) fs::remove_all(claims_, ignored);
}

void Outputs::list_traces() const {
  if (claims_.empty() || !is_set("RETRIEVER_TRACE")) return;
  std::set<std::string> traces;
  std::error_code ignored;
  for (const fs::directory_entry& claim : fs::directory_iterator(claims_, ignored)) {
    if (claim.path().filename().native().starts_with("trace-")) traces.insert(os::read_text(claim.path()));
  }
  if (traces == std::set<std::string>{std::getenv("RETRIEVER_TRACE")}) return;
  size_t count = 0;
  for (const std::string& trace : traces) {
    if (++count <= max_listed_traces) log_line("wrote the trace %s", trace.c_str());
  }
  if (count > max_listed_traces) log_line("wrote %zu more traces", count - max_listed_traces);
}

}  // namespace retriever::command
