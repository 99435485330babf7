// The clock of timestamps and of creation feedback.
#pragma once

#include <cstdint>

#include "base/os/clock.hpp"

namespace retriever::icd {

inline uint64_t now_ns() { return os::monotonic_ns(); }

}  // namespace retriever::icd
