// Runs a routine that has barriers.
#pragma once

#include "ir/polls.hpp"
#include "jit/routine.hpp"

namespace retriever::exec {

// Each subgroup runs to the next barrier, in turn, until all have ended. The routine gets `work`, and the address of
// the subgroup's index. `frames` has room for a frame of each.
void run_in_phases(const jit::Routine& routine, const void* work, uint32_t subgroups, std::byte* frames,
                   const ir::PolledWords& polled);

}  // namespace retriever::exec
