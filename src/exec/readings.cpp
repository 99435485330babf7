#include "exec/readings.hpp"

namespace retriever::exec {
namespace {

void add_to(Counters& totals, const WorkerCounters& own) {
  totals.samples_passed += own.fragments.samples_passed;
  totals.fragment_invocations += own.fragments.invocations;
  for (const auto counter :
       {&Counters::input_vertices, &Counters::input_primitives, &Counters::vertex_invocations,
        &Counters::control_patches, &Counters::evaluation_invocations, &Counters::geometry_invocations,
        &Counters::geometry_primitives, &Counters::clipped_primitives})
    totals.*counter += own.geometry.*counter;
  for (size_t stream = 0; stream < ir::max_streams; ++stream) {
    totals.streams[stream].generated += own.geometry.streams[stream].generated;
    totals.streams[stream].needed += own.geometry.streams[stream].needed;
  }
}

}  // namespace

void Readings::add(const Reading& reading) {
  waiting_.push_back(reading);
  active_queries_ = std::max(active_queries_ + reading.begun_queries, 0);
}

void Readings::make_room() {
  for (std::vector<WorkerCounters>& periods : by_worker_) periods.resize(waiting_.size() + 1);
}

void Readings::deliver() {
  if (!waiting_.empty()) read_now();
}

Counters Readings::read_now() {
  for (size_t period = 0; period <= waiting_.size(); ++period) {
    for (const std::vector<WorkerCounters>& periods : by_worker_) {
      if (period < periods.size()) add_to(totals, periods[period]);
    }
    if (period < waiting_.size()) waiting_[period].run(waiting_[period].closure, totals);
  }
  for (std::vector<WorkerCounters>& periods : by_worker_) periods.clear();
  waiting_.clear();
  return totals;
}

}  // namespace retriever::exec
