#include "base/os/thread.hpp"

#include <pthread.h>

#include <atomic>
#include <csignal>
#include <system_error>

#include "base/log.hpp"
#include "base/os/allowance.hpp"
#include "base/os/stack.hpp"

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
std::atomic<unsigned> running_count;
std::atomic<unsigned> generation;

void start_generation_in_child() {
  if (running_count.exchange(0) != 0) ++generation;
}
[[maybe_unused]] const int is_registered = pthread_atfork(nullptr, nullptr, start_generation_in_child);

// Counts a thread from before it starts until its work is over.
struct Running {
  Running() { ++running_count; }
  Running(const Running&) { ++running_count; }
  ~Running() { --running_count; }
};

}  // namespace

std::thread start_thread(const char* name, std::function<void()> run) {
  const SignalsBlocked blocked;
  try {
    std::thread thread([name, body = std::move(run), running = Running()] {
      pthread_setname_np(pthread_self(), name);
      with_roomy_stack(body);  // The default size is the application's to choose, or `ulimit -s`.
    });
    allow_all_cores(thread);
    return thread;
  } catch (const std::system_error& error) {
    if (!refusal_was_said.exchange(true))
      log_line("cannot start the thread %s: %s; going on with fewer threads", name, error.what());
    return {};
  }
}

unsigned thread_generation() { return generation.load(std::memory_order_relaxed); }

void around_fork(void (*before)(), void (*after)()) { pthread_atfork(before, after, after); }

}  // namespace retriever::os
