// Ends shaders that run for longer than RETRIEVER_TIMEOUT_MS.
//
// The time is that of one vector of vertices or fragments, or of one workgroup, on its thread's own processor clock.
// So neither the size of a submission nor the load of the machine counts, nor a stop in a debugger.
#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>
#include <stdexcept>
#include <thread>

#include "base/os/clock.hpp"
#include "ir/polls.hpp"
#include "ir/shader.hpp"

namespace retriever::exec {

class ShaderTimeout : public std::runtime_error {
 public:
  ShaderTimeout(const char* stage, const std::string& name, uint32_t timeout_ms);

  const std::string shader_name;  // That of its ir::Function.
};

class Watchdog;

// One worker, as the watchdog sees it. Its routines get the address of `words`.
class alignas(64) WatchedWorker {
 public:
  explicit WatchedWorker(Watchdog& watchdog) : watchdog_(watchdog) {}

  // Calls `work`, which runs that shader's routine. Throws ShaderTimeout if this or another worker was too long in one.
  // A fragment routine's shader may be null.
  template <class Work>
  void run(const char* stage, const ir::Shader* shader, const Work& work) {
    const InRoutine in_routine(*this);
    work();
    if (must_stop()) fail(stage, shader);
  }
  bool must_stop() const { return words.must_return.load(std::memory_order_relaxed) != 0; }

  ir::PolledWords words;

 private:
  friend class Watchdog;

  struct InRoutine {
    explicit InRoutine(WatchedWorker& worker) : watched(worker) {
      watched.words.is_stalled.store(0, std::memory_order_relaxed);
      watched.clock_.store(os::own_thread_clock(), std::memory_order_release);
    }
    ~InRoutine() { watched.clock_.store(os::ThreadClock::none, std::memory_order_relaxed); }
    WatchedWorker& watched;
  };

  [[noreturn]] void fail(const char* stage, const ir::Shader* shader);

  Watchdog& watchdog_;
  std::atomic<os::ThreadClock> clock_ = os::ThreadClock::none;  // Of the thread that is in a routine.
  // The watchdog's reading when it first saw that work.
  os::ThreadClock seen_clock_ = os::ThreadClock::none;
  std::chrono::nanoseconds seen_time_{};
};

class Watchdog {
 public:
  // With a timeout of 0 it does nothing.
  Watchdog(uint32_t timeout_ms, unsigned worker_count);
  ~Watchdog();

  // Starts its thread, the first time. One thread calls it at a time.
  void start();
  WatchedWorker& watched_worker(unsigned worker) { return watched_workers_[worker]; }

 private:
  friend class WatchedWorker;

  void serve();
  void examine(WatchedWorker& watched) const;

  const uint32_t timeout_ms_;
  std::deque<WatchedWorker> watched_workers_;
  bool was_started_ = false;

  std::mutex mutex_;
  std::condition_variable stop_asked_;
  bool is_stopping_ = false;
  std::optional<ShaderTimeout> verdict_;
  std::thread thread_;
};

}  // namespace retriever::exec
