// Threads that run jobs, the worthiest first. One is started for a job that finds none idle.
#pragma once

#include <functional>
#include <memory>
#include <thread>
#include <vector>

namespace retriever::jit {

class Background {
 public:
  // Neither function throws.
  struct Job {
    std::function<double()> worth;  // Asked anew for each choice. Of equal jobs the older runs first.
    std::function<void()> run;
    bool is_long = false;  // Then it owns all that it uses.
  };

  explicit Background(unsigned max_threads = 1);
  // Drops the jobs that wait. One that is running ends first, or if it is long, on its own afterwards.
  ~Background();

  // False when no thread can be started.
  bool add(Job job) noexcept;

 private:
  struct Shared;

  std::shared_ptr<Shared> shared_;
  const unsigned max_threads_;
  std::vector<std::thread> threads_;
};

}  // namespace retriever::jit
