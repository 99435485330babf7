#include "icd/sync/scheduler.hpp"

#include <algorithm>

#include "base/os/thread.hpp"
#include "base/settings.hpp"
#include "base/worker_pool.hpp"
#include "icd/clock.hpp"
#include "icd/sync/queue_families.hpp"

namespace retriever::icd {
namespace {

// An hour. A much longer timeout would overflow the clock.
constexpr uint64_t longest_sleep_ns = 3'600'000'000'000;
constexpr uint64_t outside_look_ns = 250'000;

// That many polls in vain, each this soon after the last, earn a pause.
constexpr uint32_t most_quick_polls = 128;
constexpr uint64_t quick_poll_ns = 20'000;
constexpr uint64_t poll_pause_ns = 500'000;

}  // namespace

Scheduler::Scheduler(jit::Session& session, texture::RoutineCache& routines, const ShaderNames& shader_names)
    : thread_generation(os::thread_generation()),
      session_(session),
      routines_(routines),
      shader_names_(shader_names),
      workers_(std::make_unique<WorkerPool>(settings().threads, settings().debug_tasks)) {
  for (const VkQueueFamilyProperties& family : queue_families()) {
    for (uint32_t index = 0; index < family.queueCount; ++index) queues_.emplace_back(*this);
  }
}

Scheduler::~Scheduler() {
  signal([this] { stopping_ = true; });
  for (Queue& queue : queues_) queue.stop();
}

Queue* Scheduler::find_queue(uint32_t family, uint32_t index) {
  const auto families = queue_families();
  if (family >= families.size() || index >= families[family].queueCount) return nullptr;
  for (const VkQueueFamilyProperties& earlier : families.first(family)) index += earlier.queueCount;
  return &queues_[index];
}

void Scheduler::signal(FunctionRef<void()> change) {
  Lock lock(mutex_);
  change();
  announce_progress(lock);
}

void Scheduler::expect_outside_changes() {
  signal([this] {
    if (std::exchange(expects_outside_changes_, true)) return;
    for (Queue& queue : queues_) queue.work_offered_.notify_one();
  });
}

void Scheduler::announce_progress(Lock& lock, const Queue* served) {
  progress_made_.notify_all();
  for (Queue& queue : queues_) {
    if (&queue != served) queue.offer_work(lock);
  }
}

VkResult Scheduler::wait(FunctionRef<bool()> is_reached, uint64_t timeout_ns) {
  Lock lock(mutex_);
  for (const uint64_t start_ns = now_ns(); !is_over() && !is_reached();) {
    const uint64_t waited_ns = now_ns() - start_ns;
    if (timeout_ns == 0 && is_busy()) slow_down_polling(lock);
    if (waited_ns >= timeout_ns) return VK_TIMEOUT;
    sleep(progress_made_, lock, timeout_ns - waited_ns);
    // A queue that has no thread looks only when someone else does.
    for (Queue& queue : queues_) {
      if (queue.thread_refused_) queue.offer_work(lock);
    }
  }
  return is_over() ? VK_ERROR_DEVICE_LOST : VK_SUCCESS;
}

// Only once no queue runs: an application that hears of the loss may destroy all that they use.
bool Scheduler::is_over() const { return stopping_ || (lost_ && std::ranges::none_of(queues_, &Queue::running_)); }

void Scheduler::wait_in_queue(FunctionRef<bool()> is_reached) {
  wait([&] { return lost_ || is_reached(); }, forever);
}

VkResult Scheduler::wait_idle() {
  VkResult result = VK_SUCCESS;
  for (Queue& queue : queues_) result = std::min(result, queue.wait_idle());
  return result;
}

bool Scheduler::is_busy() const { return std::ranges::any_of(queues_, &Queue::is_busy); }

void Scheduler::sleep(std::condition_variable& condition, Lock& lock, uint64_t timeout_ns) const {
  const uint64_t most_ns = expects_outside_changes_ ? outside_look_ns : longest_sleep_ns;
  condition.wait_for(lock, std::chrono::nanoseconds(std::min(timeout_ns, most_ns)));
}

// A program that spins on a fence, as is cheap with a GPU, would take a core from the work that it waits for.
// Releases the lock.
void Scheduler::slow_down_polling(Lock& lock) {
  quick_polls_ = now_ns() - last_poll_ns_ < quick_poll_ns ? (quick_polls_ + 1) % most_quick_polls : 1;
  if (quick_polls_ == 0) sleep(progress_made_, lock, poll_pause_ns);
  lock.unlock();
  std::this_thread::yield();
  last_poll_ns_ = now_ns();
}

}  // namespace retriever::icd
