#include "icd/sync/queue.hpp"

#include <algorithm>

#include "base/float_mode.hpp"
#include "base/log.hpp"
#include "base/os/thread.hpp"
#include "debug/check_log.hpp"
#include "exec/executor.hpp"
#include "exec/watchdog.hpp"
#include "icd/pipeline/shader_names.hpp"
#include "icd/sync/scheduler.hpp"
#include "texture/sampling/routine_cache.hpp"

namespace retriever::icd {
namespace {

void run_list(exec::Executor& executor, const exec::CommandList& list, const ShaderNames& shader_names) {
  try {
    executor.run(list);
  } catch (const exec::ShaderTimeout& timeout) {
    const std::string users = shader_names.list(timeout.shader_name);
    if (users.empty()) throw;
    throw std::runtime_error(timeout.what() + ("; it is in " + users));
  }
}

void number_binary_points(Submission& submission) {
  for (TimelinePoint& wait : submission.waits) {
    if (wait.payload->kind == Payload::Kind::binary) wait.value = wait.payload->last_signal();
  }
  for (TimelinePoint& signal : submission.signals) {
    if (signal.payload->kind == Payload::Kind::binary) signal.value = signal.payload->number_signal();
  }
}

}  // namespace

Queue::Queue(Scheduler& owner) : scheduler(owner) {}
Queue::~Queue() = default;

void Queue::stop() {
  work_offered_.notify_one();
  if (thread_.joinable()) thread_.join();
}

VkResult Queue::submit(std::list<Submission> submissions) {
  Lock lock(scheduler.mutex_);
  if (scheduler.lost_) return VK_ERROR_DEVICE_LOST;
  if (!executor_) executor_ = std::make_unique<exec::Executor>(settings(), *scheduler.workers_, scheduler.session_);
  if (!thread_.joinable() && !thread_refused_) {
    thread_ = os::start_thread("retriever-queue", [this] { serve(); });
    thread_refused_ = !thread_.joinable();
  }
  std::ranges::for_each(submissions, number_binary_points);
  pending_.splice(pending_.end(), submissions);
  if (thread_refused_) {
    offer_work(lock);
  } else if (!running_) {
    lock.unlock();
    work_offered_.notify_one();
  }
  return VK_SUCCESS;
}

void Queue::help_until(FunctionRef<bool()> is_reached) {
  Lock lock(scheduler.mutex_);
  while (can_run() && !is_reached()) run_first(lock);
  offer_work(lock);
}

VkResult Queue::wait_idle() {
  const auto is_idle = [this] { return pending_.empty(); };
  help_until(is_idle);
  return scheduler.wait(is_idle, Scheduler::forever);
}

bool Queue::can_run() const {
  const auto is_reached = [](const TimelinePoint& point) { return point.payload->value() >= point.value; };
  return !running_ && !scheduler.lost_ && !scheduler.stopping_ && !pending_.empty() &&
         std::ranges::all_of(pending_.front().waits, is_reached);
}

void Queue::run_first(Lock& lock) {
  const Submission& submission = pending_.front();
  running_ = true;
  lock.unlock();
  const bool succeeded = run_lists(submission);
  lock.lock();
  if (succeeded) {
    for (const TimelinePoint& point : submission.signals) point.payload->raise_to(point.value);
  } else {
    scheduler.lost_ = true;
  }
  pending_.pop_front();
  running_ = false;
  scheduler.announce_progress(lock, this);
}

bool Queue::run_lists(const Submission& submission) noexcept {
  try {
    const FloatMode float_mode;
    for (const exec::CommandList* list : submission.lists) run_list(*executor_, *list, scheduler.shader_names_);
    scheduler.routines_.rethrow_failure();
    return true;
  } catch (const std::bad_alloc&) {
    debug::report_failure("the device is lost", "out of host memory");
  } catch (const std::exception& error) {
    debug::report_failure("the device is lost", error.what());
  }
  return false;
}

// Without a thread, the caller does the work and releases the lock meanwhile.
void Queue::offer_work(Lock& lock) {
  if (thread_refused_) {
    while (can_run()) run_first(lock);
  } else if (can_run()) {
    work_offered_.notify_one();
  }
}

void Queue::serve() {
  Lock lock(scheduler.mutex_);
  while (!scheduler.stopping_) {
    if (can_run()) {
      run_first(lock);
    } else if (pending_.empty() || scheduler.lost_) {
      work_offered_.wait(lock);
    } else {
      scheduler.sleep(work_offered_, lock, Scheduler::forever);
    }
  }
}

}  // namespace retriever::icd
