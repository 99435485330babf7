#include "jit/background.hpp"

#include <algorithm>

#include "base/os/thread.hpp"

namespace retriever::jit {

Background::~Background() {
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  changed_.notify_one();
  if (thread_.joinable()) thread_.join();
}

bool Background::add(Job job) noexcept {
  try {
    const std::lock_guard lock(mutex_);
    if (!thread_.joinable()) thread_ = os::start_thread("retriever-jit", [this] { serve(); });
    if (!thread_.joinable()) return false;
    jobs_.push_back(std::move(job));
  } catch (const std::exception&) {
    return false;
  }
  changed_.notify_one();
  return true;
}

void Background::serve() {
  for (;;) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return stopping_ || !jobs_.empty(); });
    if (stopping_) return;
    const auto worthiest = std::ranges::max_element(jobs_, {}, [](const Job& job) { return job.worth(); });
    const Job job = std::move(*worthiest);
    jobs_.erase(worthiest);
    lock.unlock();
    job.run();
  }
}

}  // namespace retriever::jit
