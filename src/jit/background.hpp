// One thread that runs jobs, the worthiest first. It is started with the first of them.
#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace retriever::jit {

class Background {
 public:
  // Neither function throws.
  struct Job {
    std::function<double()> worth;  // Asked anew for each choice. Of equal jobs the older runs first.
    std::function<void()> run;
  };

  // Waits for the job that is running, and drops the others.
  ~Background();

  // False when the thread cannot be started.
  bool add(Job job) noexcept;

 private:
  void serve();

  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Job> jobs_;
  bool stopping_ = false;
  std::thread thread_;
};

}  // namespace retriever::jit
