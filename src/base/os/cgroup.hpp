// The limits of Linux's control groups, of both versions.
#pragma once

#include <climits>
#include <cstdint>
#include <string>

#include "base/function_ref.hpp"

namespace retriever::os {

// The largest values stand for no limit.
struct GroupLimits {
  unsigned cores = UINT_MAX;  // The quota of processor time, rounded up.
  uint64_t memory_bytes = UINT64_MAX;
};

// Gives a file's text, or none.
using ReadText = FunctionRef<std::string(const std::string& path)>;

// The tightest of this process's groups and their ancestors, wherever the hierarchies are mounted.
GroupLimits read_group_limits(ReadText read);
// What the machine and each of those groups have left now, at most. Cached files that are not in use count as free.
uint64_t read_free_memory_bytes(ReadText read);

}  // namespace retriever::os
