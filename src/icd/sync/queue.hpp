// A queue: it runs its submissions in order, on a thread of its own, each once its semaphores allow.
#pragma once

#include <condition_variable>
#include <list>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "base/function_ref.hpp"
#include "icd/object.hpp"
#include "icd/sync/payload.hpp"

namespace retriever::exec {
class CommandList;
class Executor;
}  // namespace retriever::exec

namespace retriever::icd {

class Scheduler;

struct TimelinePoint {
  SharedPayload payload;
  uint64_t value = 0;  // That of a binary semaphore is filled in when the queue takes the submission.
};

struct Submission {
  std::vector<TimelinePoint> waits;
  std::vector<const exec::CommandList*> lists;
  std::vector<TimelinePoint> signals;
};

// All of its state is under the scheduler's lock.
class Queue : public Object<Queue, VkQueue> {
 public:
  explicit Queue(Scheduler& owner);
  ~Queue();

  VkResult submit(std::list<Submission> submissions);
  // For what this queue's progress is sure to bring about. The caller runs the submissions that the queue's thread has
  // not begun, which spares a small one two thread switches.
  void help_until(FunctionRef<bool()> is_reached);
  VkResult wait_idle();

  Scheduler& scheduler;

 private:
  friend class Scheduler;
  using Lock = std::unique_lock<std::mutex>;

  bool can_run() const;
  bool is_busy() const { return running_ || can_run(); }
  void run_first(Lock& lock);
  bool run_lists(const Submission& submission) noexcept;
  void offer_work(Lock& lock);
  void serve();
  void stop();

  // It and the thread come with the first submission.
  std::unique_ptr<exec::Executor> executor_;
  std::condition_variable work_offered_;
  std::list<Submission> pending_;  // A submission stays here while it runs.
  bool running_ = false;
  bool thread_refused_ = false;
  std::thread thread_;
};

}  // namespace retriever::icd
