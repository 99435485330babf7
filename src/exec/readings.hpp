// Lets queries read the counters between two draws, without waiting for the draws before them.
#pragma once

#include <vector>

#include "exec/command_list.hpp"
#include "raster/fragment/fragment_routine.hpp"

namespace retriever::exec {

struct alignas(64) WorkerCounters {
  Counters geometry;
  raster::FragmentCounters fragments;
};

// The readings that wait cut the queued draws into periods, and each worker counts each period apart.
class Readings {
 public:
  explicit Readings(unsigned worker_count) : by_worker_(worker_count) {}

  // That of a draw which is queued now.
  uint32_t period() const { return static_cast<uint32_t>(waiting_.size()); }
  bool is_full() const { return waiting_.size() >= max_waiting; }
  bool has_active_queries() const { return active_queries_ > 0; }

  void add(const Reading& reading);
  // Before workers run draws.
  void make_room();
  WorkerCounters& of(unsigned worker, uint32_t period) { return by_worker_[worker][period]; }
  // When all draws have ended.
  void deliver();
  Counters read_now();

  Counters totals;  // Without what the workers hold.

 private:
  static constexpr size_t max_waiting = 512;

  std::vector<Reading> waiting_;
  int active_queries_ = 0;
  std::vector<std::vector<WorkerCounters>> by_worker_;
};

}  // namespace retriever::exec
