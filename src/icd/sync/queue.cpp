#include "icd/sync/queue.hpp"

#include <algorithm>
#include <chrono>

#include "base/float_mode.hpp"
#include "base/log.hpp"
#include "base/os/thread.hpp"
#include "debug/check_log.hpp"
#include "exec/executor.hpp"
#include "exec/watchdog.hpp"
#include "icd/pipeline/shader_names.hpp"
#include "icd/sync/fence.hpp"
#include "icd/sync/semaphore.hpp"
#include "texture/sampling/routine_cache.hpp"

namespace retriever::icd {
namespace {

// About thirty years: a longer timeout would overflow the clock.
constexpr uint64_t longest_timeout_ns = uint64_t{1} << 60;

void run_list(exec::Executor& executor, const exec::CommandList& list, const ShaderNames& shader_names) {
  try {
    executor.run(list);
  } catch (const exec::ShaderTimeout& timeout) {
    const std::string users = shader_names.list(timeout.shader_name);
    if (users.empty()) throw;
    throw std::runtime_error(timeout.what() + ("; it is in " + users));
  }
}

}  // namespace

struct Queue::Engine {
  explicit Engine(jit::Session& session)
      : workers(settings().threads, settings().debug_tasks), executor(settings(), workers, session) {}

  WorkerPool workers;
  exec::Executor executor;
};

Queue::Queue(jit::Session& session, texture::RoutineCache& routines, const ShaderNames& shader_names)
    : thread_generation(os::thread_generation()),
      routines_(routines),
      shader_names_(shader_names),
      engine_(std::make_unique<Engine>(session)) {}

Queue::~Queue() {
  {
    const Lock lock(mutex_);
    stopping_ = true;
  }
  work_offered_.notify_one();
  progress_made_.notify_all();
  if (thread_.joinable()) thread_.join();
}

VkResult Queue::submit(std::list<Submission> submissions) {
  Lock lock(mutex_);
  if (lost_) return VK_ERROR_DEVICE_LOST;
  if (!thread_.joinable() && !thread_refused_) {
    thread_ = os::start_thread("retriever-queue", [this] { serve(); });
    thread_refused_ = !thread_.joinable();
  }
  pending_.splice(pending_.end(), submissions);
  offer_work(lock);
  return VK_SUCCESS;
}

void Queue::signal(FunctionRef<void()> change) {
  Lock lock(mutex_);
  change();
  progress_made_.notify_all();
  offer_work(lock);
}

VkResult Queue::wait(FunctionRef<bool()> is_reached, uint64_t timeout_ns) {
  Lock lock(mutex_);
  const auto is_over = [&] { return lost_ || stopping_ || is_reached(); };
  if (timeout_ns >= longest_timeout_ns) {
    progress_made_.wait(lock, is_over);
  } else if (timeout_ns == 0 && !is_over()) {
    // A program that spins on a fence, as is cheap with a GPU, would take a core from the work that it waits for.
    const bool is_busy = running_ || can_run();
    lock.unlock();
    if (is_busy) std::this_thread::yield();
    return VK_TIMEOUT;
  } else if (!progress_made_.wait_for(lock, std::chrono::nanoseconds(timeout_ns), is_over)) {
    return VK_TIMEOUT;
  }
  return lost_ || stopping_ ? VK_ERROR_DEVICE_LOST : VK_SUCCESS;
}

VkResult Queue::wait_for_work(FunctionRef<bool()> is_reached, uint64_t timeout_ns) {
  if (timeout_ns >= longest_timeout_ns) {
    Lock lock(mutex_);
    while (can_run() && !is_reached()) run_first(lock);
    offer_work(lock);
  }
  return wait(is_reached, timeout_ns);
}

VkResult Queue::wait_idle() {
  return wait_for_work([this] { return pending_.empty(); }, forever);
}

bool Queue::can_run() const {
  return !running_ && !pending_.empty() && std::ranges::all_of(pending_.front().waits, [](const TimelinePoint& point) {
    return point.semaphore->value >= point.value;
  });
}

void Queue::run_first(Lock& lock) {
  const Submission& submission = pending_.front();
  running_ = true;
  lock.unlock();
  const bool succeeded = run_lists(submission);
  lock.lock();
  running_ = false;
  if (succeeded) {
    for (const TimelinePoint& point : submission.signals) point.semaphore->value = point.value;
    if (submission.fence) submission.fence->signalled = true;
    pending_.pop_front();
  } else {
    lost_ = true;
    pending_.clear();
  }
  progress_made_.notify_all();
}

bool Queue::run_lists(const Submission& submission) noexcept {
  try {
    const FloatMode float_mode;
    for (const exec::CommandList* list : submission.lists) run_list(engine_->executor, *list, shader_names_);
    routines_.rethrow_failure();
    return true;
  } catch (const std::bad_alloc&) {
    debug::report_failure("the device is lost", "out of host memory");
  } catch (const std::exception& error) {
    debug::report_failure("the device is lost", error.what());
  }
  return false;
}

// May release the lock.
void Queue::offer_work(Lock& lock) {
  if (thread_refused_) {
    while (can_run()) run_first(lock);
  } else if (can_run()) {
    lock.unlock();
    work_offered_.notify_one();
  }
}

void Queue::serve() {
  Lock lock(mutex_);
  while (true) {
    work_offered_.wait(lock, [this] { return stopping_ || can_run(); });
    if (stopping_) return;
    run_first(lock);
  }
}

}  // namespace retriever::icd
