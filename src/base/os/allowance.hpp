// How much of the machine this process may use.
#pragma once

#include <cstdint>
#include <thread>

namespace retriever::os {

// These two are read once. By the process's affinity, whichever thread asks, and by its cgroups' quotas.
unsigned usable_cores();
// The machine's, or the limit of the process's cgroups.
uint64_t usable_memory_bytes();
// How much more of it can be had now.
uint64_t free_memory_bytes();

// A new thread starts with the cores of the calling one, which may be pinned. This gives it all of the process's.
void allow_all_cores(std::thread& started);

}  // namespace retriever::os
