// The clock of timestamps and of creation feedback.
#pragma once

#include <cstdint>
#include <ctime>

namespace retriever::icd {

inline uint64_t now_ns() {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  return static_cast<uint64_t>(time.tv_sec) * 1'000'000'000 + time.tv_nsec;
}

}  // namespace retriever::icd
