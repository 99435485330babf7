// One thread that runs jobs, the worthiest first. It is started with the first of them.
#pragma once

#include <functional>
#include <memory>
#include <thread>

namespace retriever::jit {

class Background {
 public:
  // Neither function throws.
  struct Job {
    std::function<double()> worth;  // Asked anew for each choice. Of equal jobs the older runs first.
    std::function<void()> run;
    bool is_long = false;  // Then it owns all that it uses.
  };

  Background();
  // Drops the jobs that wait. One that is running ends first, or if it is long, on its own afterwards.
  ~Background();

  // False when the thread cannot be started.
  bool add(Job job) noexcept;

 private:
  struct Shared;

  std::shared_ptr<Shared> shared_;
  std::thread thread_;
};

}  // namespace retriever::jit
