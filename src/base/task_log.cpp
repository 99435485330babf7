#include "base/task_log.hpp"

#include <new>
#include <string>
#include <utility>

#include "base/log.hpp"
#include "base/os/clock.hpp"
#include "base/os/process.hpp"

namespace retriever {

TaskLog::~TaskLog() {
  try {
    for (const Phase& phase : phases_) {
      std::string line = "retriever: tasks " + std::to_string(phase.start_ns);
      for (const uint64_t ns : phase.task_ns) line += ' ' + std::to_string(ns);
      os::write_to_stderr(line + '\n');
    }
  } catch (const std::bad_alloc&) {
    log_line("there is no memory to print the tasks");
  }
}

void TaskLog::begin_phase() {
  if (phases_.size() == max_phases) phases_.erase(phases_.begin(), phases_.begin() + max_phases / 2);
  last_ns_ = os::monotonic_ns();
  phases_.push_back({last_ns_});
}

void TaskLog::end_task() {
  const uint64_t now_ns = os::monotonic_ns();
  phases_.back().task_ns.push_back(now_ns - std::exchange(last_ns_, now_ns));
}

}  // namespace retriever
