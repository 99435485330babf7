// The threads that share a device's work.
#pragma once

#include <atomic>
#include <condition_variable>
#include <cstdint>
#include <exception>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

#include "base/function_ref.hpp"
#include "base/task_log.hpp"

namespace retriever {

class WorkerPool {
 public:
  // `size` counts the calling thread, which is worker 0. The others start with the first shared task. A pool that logs
  // has no others.
  explicit WorkerPool(unsigned size, bool logs_tasks = false) : size_(logs_tasks ? 1 : size) {
    if (logs_tasks) log_.emplace();
  }
  ~WorkerPool();

  unsigned size() const { return size_; }

  // Calls task(item, worker) for each item, starting them in order, in the driver's floating-point mode, and returns
  // when all have ended. It wakes fewer workers than there are items. An exception of a task is thrown again here.
  // It is never called from a task. While the workers serve another caller, this one works through its items alone.
  using Task = FunctionRef<void(uint32_t item, unsigned worker)>;
  void for_each(uint32_t item_count, Task task);
  // For an item that takes its own share of the work: what follows could have gone to another worker.
  void begin_task() {
    if (log_) log_->end_task();
  }

 private:
  void start_threads();
  void serve(unsigned worker);
  void take_items(unsigned worker);

  const unsigned size_;
  std::optional<TaskLog> log_;
  std::vector<std::thread> threads_;
  bool started_ = false;
  bool stopping_ = false;

  std::mutex caller_mutex_;  // Held by the caller whom the workers serve, or whose tasks are logged.
  std::mutex mutex_;
  std::condition_variable work_offered_;
  std::condition_variable work_ended_;
  const Task* task_ = nullptr;
  uint32_t item_count_ = 0;
  std::atomic<unsigned> seats_ = 0;  // How many more workers may join the task.
  std::atomic<unsigned> busy_ = 0;   // How many have joined and not left.
  std::exception_ptr failure_;
  alignas(64) std::atomic<uint64_t> next_item_ = 0;
};

}  // namespace retriever
