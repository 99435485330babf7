#include "jit/background.hpp"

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

bool Background::add(std::function<void()> job) noexcept {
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
    const std::function<void()> job = std::move(jobs_.front());
    jobs_.pop_front();
    lock.unlock();
    job();
  }
}

}  // namespace retriever::jit
