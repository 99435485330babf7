#include "jit/background.hpp"

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <vector>

#include "base/os/thread.hpp"

namespace retriever::jit {

struct Background::Shared {
  void serve(size_t thread) {
    for (;;) {
      std::unique_lock lock(mutex);
      is_in_long_job[thread] = false;
      ++idle_count;
      changed.wait(lock, [&] { return is_stopping || !jobs.empty(); });
      if (is_stopping) return;
      --idle_count;
      const auto worthiest = std::ranges::max_element(jobs, {}, [](const Job& job) { return job.worth(); });
      const Job job = std::move(*worthiest);
      jobs.erase(worthiest);
      is_in_long_job[thread] = job.is_long;
      lock.unlock();
      job.run();
    }
  }

  std::mutex mutex;
  std::condition_variable changed;
  std::vector<Job> jobs;
  bool is_stopping = false;
  size_t idle_count = 0;
  std::vector<bool> is_in_long_job;  // By thread.
};

Background::Background(unsigned max_threads) : shared_(std::make_shared<Shared>()), max_threads_(max_threads) {
  shared_->is_in_long_job.resize(max_threads);
  threads_.reserve(max_threads);
}

Background::~Background() {
  {
    const std::lock_guard lock(shared_->mutex);
    shared_->is_stopping = true;
    for (size_t n = 0; n < threads_.size(); ++n) {
      if (shared_->is_in_long_job[n]) threads_[n].detach();
    }
  }
  shared_->changed.notify_all();
  for (std::thread& thread : threads_) {
    if (thread.joinable()) thread.join();
  }
}

bool Background::add(Job job) noexcept {
  try {
    const std::lock_guard lock(shared_->mutex);
    if (shared_->jobs.size() >= shared_->idle_count && threads_.size() < max_threads_) {
      std::thread thread =
          os::start_thread("retriever-jit", [shared = shared_, n = threads_.size()] { shared->serve(n); });
      if (thread.joinable()) threads_.push_back(std::move(thread));
    }
    if (threads_.empty()) return false;
    shared_->jobs.push_back(std::move(job));
  } catch (const std::exception&) {
    return false;
  }
  shared_->changed.notify_one();
  return true;
}

}  // namespace retriever::jit
