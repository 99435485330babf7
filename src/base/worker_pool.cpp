#include "base/worker_pool.hpp"

#include <algorithm>
#include <chrono>
#include <utility>

#include "base/float_mode.hpp"
#include "base/os/thread.hpp"

namespace retriever {
namespace {

// The phases of a frame follow each other within microseconds, sooner than a sleeping thread wakes. Yielding instead
// of spinning leaves the core to any other process that wants it.
template <class Condition>
void linger_until(Condition condition) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::microseconds(100);
  while (!condition() && std::chrono::steady_clock::now() < deadline) std::this_thread::yield();
}

}  // namespace

WorkerPool::~WorkerPool() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  work_offered_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void WorkerPool::start_threads() {
  started_ = true;
  threads_.reserve(size_ - 1);
  for (unsigned worker = 1; worker < size_; ++worker) {
    std::thread thread = os::start_thread("retriever", [this, worker] { serve(worker); });
    if (!thread.joinable()) return;
    threads_.push_back(std::move(thread));
  }
}

void WorkerPool::for_each(uint32_t item_count, Task task) {
  const FloatMode float_mode;
  std::unique_lock turn(caller_mutex_, std::defer_lock);
  if (log_) {
    turn.lock();
    log_->begin_phase();
  }
  uint32_t item = 0;
  for (; item < item_count && (item_count - item == 1 || size_ == 1 || !turn.try_lock()); ++item) {
    task(item, 0);
    if (log_) log_->end_task();
  }
  if (item == item_count) return;
  if (!started_) start_threads();

  const unsigned seats = std::min<unsigned>(item_count - item - 1, threads_.size());
  std::unique_lock lock(mutex_);
  task_ = &task;
  item_count_ = item_count;
  next_item_ = item;
  seats_ = seats;
  lock.unlock();
  for (unsigned seat = 0; seat < seats; ++seat) work_offered_.notify_one();

  take_items(0);

  lock.lock();
  seats_ = 0;
  lock.unlock();
  linger_until([&] { return busy_ == 0; });
  lock.lock();
  work_ended_.wait(lock, [&] { return busy_ == 0; });
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void WorkerPool::take_items(unsigned worker) {
  try {
    for (uint64_t item = next_item_++; item < item_count_; item = next_item_++) (*task_)(item, worker);
  } catch (...) {
    next_item_ = item_count_;
    const std::lock_guard lock(mutex_);
    failure_ = std::current_exception();
  }
}

void WorkerPool::serve(unsigned worker) {
  const FloatMode float_mode;
  for (;;) {
    linger_until([&] { return seats_ > 0; });
    std::unique_lock lock(mutex_);
    work_offered_.wait(lock, [&] { return stopping_ || seats_ > 0; });
    if (stopping_) return;
    --seats_;
    ++busy_;
    lock.unlock();
    take_items(worker);
    lock.lock();
    if (--busy_ == 0) work_ended_.notify_one();
  }
}

}  // namespace retriever
