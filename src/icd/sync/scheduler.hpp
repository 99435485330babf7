// What a device's queues share: the workers, and the one lock under which all work ends and is waited for.
#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <mutex>

#include "base/function_ref.hpp"
#include "icd/sync/queue.hpp"

namespace retriever {
class WorkerPool;
}
namespace retriever::jit {
class Session;
}
namespace retriever::texture {
class RoutineCache;
}

namespace retriever::icd {

class ShaderNames;

class Scheduler {
 public:
  static constexpr uint64_t forever = UINT64_MAX;
  // About thirty years. A wait with such a timeout may help a queue, which takes as long as it takes.
  static constexpr uint64_t hardly_ending_ns = uint64_t{1} << 60;

  Scheduler(jit::Session& session, texture::RoutineCache& routines, const ShaderNames& shader_names);
  ~Scheduler();

  // Null for one that the device lacks.
  Queue* find_queue(uint32_t family, uint32_t index);

  // Fences, semaphores, events and queries change inside signal, and are examined inside wait: both hold the lock.
  void signal(FunctionRef<void()> change);
  // VK_SUCCESS, VK_TIMEOUT or VK_ERROR_DEVICE_LOST.
  VkResult wait(FunctionRef<bool()> is_reached, uint64_t timeout_ns);
  // For a command on a queue. It also ends when the device is lost.
  void wait_in_queue(FunctionRef<bool()> is_reached);
  VkResult wait_idle();
  // Nobody tells this process when another changes a shared payload, so from now on every wait looks again at times.
  void expect_outside_changes();

  const unsigned thread_generation;  // That in which the device was created: see is_left_behind.

 private:
  friend class Queue;
  using Lock = std::unique_lock<std::mutex>;

  bool is_over() const;
  bool is_busy() const;
  // `served` is a queue whose work the caller goes on with.
  void announce_progress(Lock& lock, const Queue* served = nullptr);
  void sleep(std::condition_variable& condition, Lock& lock, uint64_t timeout_ns) const;
  void slow_down_polling(Lock& lock);

  jit::Session& session_;
  texture::RoutineCache& routines_;
  const ShaderNames& shader_names_;
  const std::unique_ptr<WorkerPool> workers_;

  std::mutex mutex_;
  std::condition_variable progress_made_;
  bool lost_ = false;
  bool stopping_ = false;
  bool expects_outside_changes_ = false;
  uint32_t quick_polls_ = 0;
  std::atomic<uint64_t> last_poll_ns_ = 0;
  std::deque<Queue> queues_;
};

}  // namespace retriever::icd
