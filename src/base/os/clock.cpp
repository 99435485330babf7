#include "base/os/clock.hpp"

#include <pthread.h>

#include <ctime>

namespace retriever::os {
namespace {

static_assert(static_cast<clockid_t>(ThreadClock::none) == CLOCK_REALTIME, "which is no thread's clock");

std::chrono::nanoseconds read(clockid_t clock) {
  timespec reading{};
  clock_gettime(clock, &reading);
  return std::chrono::seconds(reading.tv_sec) + std::chrono::nanoseconds(reading.tv_nsec);
}

}  // namespace

uint64_t monotonic_ns() { return read(CLOCK_MONOTONIC).count(); }
uint64_t raw_monotonic_ns() { return read(CLOCK_MONOTONIC_RAW).count(); }

ThreadClock own_thread_clock() {
  clockid_t clock = CLOCK_REALTIME;
  pthread_getcpuclockid(pthread_self(), &clock);
  return static_cast<ThreadClock>(clock);
}

std::chrono::nanoseconds read_clock(ThreadClock clock) { return read(static_cast<clockid_t>(clock)); }

}  // namespace retriever::os
