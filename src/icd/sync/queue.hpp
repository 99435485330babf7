// The device's one queue: it runs submissions in order, and everything that waits for them waits here.
#pragma once

#include <condition_variable>
#include <list>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "base/function_ref.hpp"
#include "icd/object.hpp"

namespace retriever::exec {
class CommandList;
}
namespace retriever::jit {
class Session;
}
namespace retriever::texture {
class RoutineCache;
}

namespace retriever::icd {

class Fence;
class Semaphore;
class ShaderNames;

struct TimelinePoint {
  Semaphore* semaphore;
  uint64_t value;
};

// A binary semaphore is never among these: its signal is submitted before its wait, and the queue keeps that order.
struct Submission {
  std::vector<TimelinePoint> waits;
  std::vector<const exec::CommandList*> lists;
  std::vector<TimelinePoint> signals;
  Fence* fence = nullptr;
};

class Queue : public Object<Queue, VkQueue> {
 public:
  static constexpr uint64_t forever = UINT64_MAX;

  Queue(jit::Session& session, texture::RoutineCache& routines, const ShaderNames& shader_names);
  ~Queue();

  VkResult submit(std::list<Submission> submissions);

  // Fences, semaphores, events and queries change inside signal, and are examined inside wait: both hold the lock.
  void signal(FunctionRef<void()> change);
  // VK_SUCCESS, VK_TIMEOUT or VK_ERROR_DEVICE_LOST.
  VkResult wait(FunctionRef<bool()> is_reached, uint64_t timeout_ns);
  // For what only the queue's own progress brings about. Without a timeout, the caller runs the submissions that the
  // queue's thread has not begun, which spares a small one two thread switches.
  VkResult wait_for_work(FunctionRef<bool()> is_reached, uint64_t timeout_ns);
  VkResult wait_idle();

  const unsigned thread_generation;  // That in which the device was created: see is_left_behind.

 private:
  struct Engine;
  using Lock = std::unique_lock<std::mutex>;

  bool can_run() const;
  void run_first(Lock& lock);
  bool run_lists(const Submission& submission) noexcept;
  void offer_work(Lock& lock);
  void serve();

  texture::RoutineCache& routines_;
  const ShaderNames& shader_names_;
  std::unique_ptr<Engine> engine_;

  std::mutex mutex_;
  std::condition_variable work_offered_;
  std::condition_variable progress_made_;
  std::list<Submission> pending_;  // A submission stays here while it runs.
  bool running_ = false;
  bool lost_ = false;
  bool stopping_ = false;
  bool thread_refused_ = false;
  std::thread thread_;
};

}  // namespace retriever::icd
