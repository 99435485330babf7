// Runs command lists on a device's workers.
#pragma once

#include <cstdint>
#include <memory>

#include "base/worker_pool.hpp"
#include "exec/command_list.hpp"
#include "jit/routine.hpp"

namespace retriever::exec {

// Totals since the executor was made. A query is the difference between two readings.
struct Counters {
  uint64_t samples_passed = 0;
  uint64_t input_vertices = 0;
  uint64_t input_primitives = 0;
  uint64_t vertex_invocations = 0;
  uint64_t clipping_invocations = 0;
  uint64_t clipping_primitives = 0;
  uint64_t fragment_invocations = 0;
  uint64_t compute_invocations = 0;
};

// One thread uses it at a time.
class Executor {
 public:
  Executor(const Settings& settings, WorkerPool& workers, jit::Session& session);
  ~Executor();

  // Returns when the work has ended. After an exception the executor can only be destroyed.
  void run(const CommandList& list);

  // For actions.
  Counters counters() const;
  WorkerPool& workers() const;
  jit::Session& session() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace retriever::exec
