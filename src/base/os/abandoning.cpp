#include "base/os/abandoning.hpp"

#include <pthread.h>

#include <atomic>
#include <cerrno>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <new>
#include <thread>

namespace retriever::os {
namespace {

struct Leaving {};

std::atomic<const char*> first_reason;
std::atomic<unsigned> threads_inside;

const char* note(const char* reason) {
  const char* none = nullptr;
  first_reason.compare_exchange_strong(none, reason);
  return first_reason;
}

// The child of a fork has the locks of the threads that were inside, without the threads.
void abandon_in_child() {
  if (threads_inside != 0) note("the process was forked during a compile");
}
[[maybe_unused]] const int is_registered = pthread_atfork(nullptr, nullptr, abandon_in_child);

// These locks are held for microseconds, but for the one-time start.
template <class Try>
int retry_while_busy(Try try_lock) {
  for (;;) {
    if (const int result = try_lock(); result != EBUSY) return result;
    if (first_reason) throw Leaving();
    std::this_thread::sleep_for(std::chrono::microseconds(50));
  }
}

// The compiler's own code tests the first byte of a static variable's guard. The others are the runtime's.
struct StaticGuard {
  std::atomic<uint8_t> is_initialised;
  std::atomic<bool> is_taken;
};

}  // namespace

const char* run_unless_abandoned(FunctionRef<void()> work) noexcept {
  ++threads_inside;
  const char* reason = first_reason;
  try {
    if (!reason) work();
  } catch (const std::bad_alloc&) {
    reason = note("out of memory");
  } catch (...) {
    reason = note("an unknown exception");
  }
  --threads_inside;
  return reason;
}

void abandon(const char* reason) {
  static char copy[256];
  static std::atomic_flag is_copied;
  if (!is_copied.test_and_set()) {
    std::snprintf(copy, sizeof copy, "%s", reason);
    note(copy);
  }
  throw Leaving();
}

int lock_mutex(pthread_mutex_t* mutex) __asm__("__wrap_pthread_mutex_lock");
int lock_mutex(pthread_mutex_t* mutex) {
  return retry_while_busy([&] { return pthread_mutex_trylock(mutex); });
}

int lock_to_read(pthread_rwlock_t* lock) __asm__("__wrap_pthread_rwlock_rdlock");
int lock_to_read(pthread_rwlock_t* lock) {
  return retry_while_busy([&] { return pthread_rwlock_tryrdlock(lock); });
}

int lock_to_write(pthread_rwlock_t* lock) __asm__("__wrap_pthread_rwlock_wrlock");
int lock_to_write(pthread_rwlock_t* lock) {
  return retry_while_busy([&] { return pthread_rwlock_trywrlock(lock); });
}

// Returns whether the caller is to initialise the variable.
int acquire_guard(void* guard) __asm__("__wrap___cxa_guard_acquire");
int acquire_guard(void* guard) {
  StaticGuard& state = *static_cast<StaticGuard*>(guard);
  retry_while_busy([&] { return state.is_initialised || !state.is_taken.exchange(true) ? 0 : EBUSY; });
  return !state.is_initialised;
}

void release_guard(void* guard) __asm__("__wrap___cxa_guard_release");
void release_guard(void* guard) { static_cast<StaticGuard*>(guard)->is_initialised = 1; }

}  // namespace retriever::os
