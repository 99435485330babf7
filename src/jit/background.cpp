#include "jit/background.hpp"

#include <pthread.h>

#include <csignal>

namespace retriever::jit {
namespace {

// A new thread inherits the mask, and the application's signals are not ours to take.
class SignalsBlocked {
 public:
  SignalsBlocked() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &saved_);
  }
  ~SignalsBlocked() { pthread_sigmask(SIG_SETMASK, &saved_, nullptr); }

 private:
  sigset_t saved_;
};

}  // namespace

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
    if (!thread_.joinable()) {
      const SignalsBlocked blocked;
      thread_ = std::thread([this] { serve(); });
    }
    jobs_.push_back(std::move(job));
  } catch (const std::exception&) {
    return false;
  }
  changed_.notify_one();
  return true;
}

void Background::serve() {
  pthread_setname_np(pthread_self(), "retriever-jit");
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
