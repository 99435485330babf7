// The time that each piece of a pool's work took on one thread, from which a run on many can be simulated.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace retriever {

// A phase is work whose tasks may run side by side. Whatever lies between two phases is serial.
class TaskLog {
 public:
  // Prints a line for each phase: "retriever: tasks", its start on the monotonic clock, and the time of each task, all
  // in nanoseconds.
  ~TaskLog();

  void begin_phase();
  void end_task();

 private:
  // Then the older half is dropped.
  static constexpr size_t max_phases = 1 << 16;

  struct Phase {
    uint64_t start_ns;
    std::vector<uint64_t> task_ns;
  };

  std::vector<Phase> phases_;
  uint64_t last_ns_ = 0;
};

}  // namespace retriever
