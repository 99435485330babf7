// The system's steady clock, and the processor time of threads.
#pragma once

#include <chrono>
#include <cstdint>

namespace retriever::os {

// Applications can read the same clock: on Linux it is CLOCK_MONOTONIC.
uint64_t monotonic_ns();
// The same without the corrections that a time server makes: CLOCK_MONOTONIC_RAW.
uint64_t raw_monotonic_ns();

// Names the processor time of one thread, for any thread to read.
enum class ThreadClock : int32_t { none };

ThreadClock own_thread_clock();
// Zero for a thread that has ended.
std::chrono::nanoseconds read_clock(ThreadClock clock);

}  // namespace retriever::os
