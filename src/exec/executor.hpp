// Runs command lists on a device's workers.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "base/worker_pool.hpp"
#include "exec/command_list.hpp"
#include "jit/routine.hpp"
#include "stages/feedback.hpp"

namespace retriever::exec {

// One thread uses it at a time.
class Executor {
 public:
  Executor(const Settings& settings, WorkerPool& workers, jit::Session& session);
  ~Executor();

  // Returns when the work has ended. After an exception the executor can only be destroyed.
  void run(const CommandList& list);

  // For actions. The first runs a list in the place of the action, to its end.
  void run_within(const CommandList& list);
  Counters counters() const;
  // Transform feedback is active while this holds buffers.
  std::optional<stages::FeedbackBuffers>& feedback() const;
  WorkerPool& workers() const;
  jit::Session& session() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace retriever::exec
