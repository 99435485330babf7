// One thread that runs jobs in order, started with the first of them.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

namespace retriever::jit {

class Background {
 public:
  // Waits for the job that is running, and drops the others.
  ~Background();

  // False when the thread cannot be started. A job does not throw.
  bool add(std::function<void()> job) noexcept;

 private:
  void serve();

  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::function<void()>> jobs_;
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace retriever::jit
