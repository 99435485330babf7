#include "base/os/thread.hpp"

#include <pthread.h>

#include <atomic>
#include <csignal>
#include <system_error>

#include "base/log.hpp"

namespace retriever::os {
namespace {

// A new thread inherits the mask. Crash handlers and profilers still need the signals that the thread itself causes.
class SignalsBlocked {
 public:
  SignalsBlocked() {
    sigset_t blocked;
    sigfillset(&blocked);
    for (const int own : {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGTRAP, SIGSYS, SIGPROF}) sigdelset(&blocked, own);
    pthread_sigmask(SIG_SETMASK, &blocked, &saved_);
  }
  ~SignalsBlocked() { pthread_sigmask(SIG_SETMASK, &saved_, nullptr); }

 private:
  sigset_t saved_;
};

std::atomic<bool> refusal_was_said;

}  // namespace

std::thread start_thread(const char* name, std::function<void()> run) {
  const SignalsBlocked blocked;
  try {
    return std::thread([name, body = std::move(run)] {
      pthread_setname_np(pthread_self(), name);
      body();
    });
  } catch (const std::system_error& error) {
    if (!refusal_was_said.exchange(true))
      log_line("cannot start the thread %s: %s; going on with fewer threads", name, error.what());
    return {};
  }
}

}  // namespace retriever::os
