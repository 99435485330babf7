// Runs compute dispatches: each worker takes whole workgroups, a subgroup at a time.
#pragma once

#include <vector>

#include "base/buffer.hpp"
#include "exec/executor.hpp"
#include "exec/shader_variants.hpp"
#include "exec/watchdog.hpp"

namespace retriever::exec {

class Dispatcher {
 public:
  Dispatcher(const Settings& settings, WorkerPool& workers, jit::Session& session, Watchdog& watchdog)
      : hot_vectors_(hot_vectors(settings)),
        workers_(workers),
        session_(session),
        watchdog_(watchdog),
        scratch_(workers.size()) {}

  // Returns the number of invocations.
  uint64_t run(const Dispatch& dispatch);

 private:
  const uint64_t hot_vectors_;
  WorkerPool& workers_;
  jit::Session& session_;
  Watchdog& watchdog_;
  std::vector<Buffer<std::byte>> scratch_;  // Each worker's shared memory and frames.
};

}  // namespace retriever::exec
