#include "jit/background.hpp"

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <vector>

#include "base/os/thread.hpp"

namespace retriever::jit {

struct Background::Shared {
  void serve() {
    for (;;) {
      std::unique_lock lock(mutex);
      is_in_long_job = false;
      changed.wait(lock, [&] { return is_stopping || !jobs.empty(); });
      if (is_stopping) return;
      const auto worthiest = std::ranges::max_element(jobs, {}, [](const Job& job) { return job.worth(); });
      const Job job = std::move(*worthiest);
      jobs.erase(worthiest);
      is_in_long_job = job.is_long;
      lock.unlock();
      job.run();
    }
  }

  std::mutex mutex;
  std::condition_variable changed;
  std::vector<Job> jobs;
  bool is_stopping = false;
  bool is_in_long_job = false;
};

Background::Background() : shared_(std::make_shared<Shared>()) {}

Background::~Background() {
  {
    const std::lock_guard lock(shared_->mutex);
    shared_->is_stopping = true;
    if (shared_->is_in_long_job) thread_.detach();
  }
  shared_->changed.notify_one();
  if (thread_.joinable()) thread_.join();
}

bool Background::add(Job job) noexcept {
  try {
    const std::lock_guard lock(shared_->mutex);
    if (!thread_.joinable()) thread_ = os::start_thread("retriever-jit", [shared = shared_] { shared->serve(); });
    if (!thread_.joinable()) return false;
    shared_->jobs.push_back(std::move(job));
  } catch (const std::exception&) {
    return false;
  }
  shared_->changed.notify_one();
  return true;
}

}  // namespace retriever::jit
