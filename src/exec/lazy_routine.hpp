// A routine that is generated when it is first needed.
#pragma once

#include <atomic>
#include <mutex>

#include "base/function_ref.hpp"
#include "jit/routine.hpp"

namespace retriever::exec {

// Any thread may ask for it.
class LazyRoutine {
 public:
  jit::Routine& get(jit::Session& session, FunctionRef<ir::Function()> generate) {
    if (jit::Routine* ready = ready_.load(std::memory_order_acquire)) return *ready;
    const std::lock_guard lock(mutex_);
    if (!routine_) routine_ = session.routine(generate());
    ready_.store(routine_.get(), std::memory_order_release);
    return *routine_;
  }

 private:
  std::atomic<jit::Routine*> ready_ = nullptr;
  std::mutex mutex_;
  std::shared_ptr<jit::Routine> routine_;
};

}  // namespace retriever::exec
