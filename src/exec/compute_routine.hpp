// The routine that runs a compute shader.
#pragma once

#include "ir/polls.hpp"
#include "ir/shader.hpp"

namespace retriever::exec {

// The routine's first parameter.
struct Workgroup {
  const void* resources;
  std::byte* shared_memory;
  std::array<uint32_t, 3> id;
  std::array<uint32_t, 3> count;
  uint32_t end_x;  // The dispatch has no workgroup from this one on.
  ir::PolledWords* polled;
};

uint32_t subgroup_count(const ir::Shader& shader);
// How many workgroups share a vector, from the one that the routine is given on along x.
uint32_t workgroups_per_vector(const ir::Shader& shader);

// Barriers need it. With loops a workgroup may take long, and better code can take over only at the next call.
inline bool runs_by_subgroup(const ir::Shader& shader) { return has_barriers(shader) || has_loops(shader); }

// It runs the whole workgroup, or the subgroup whose index its second parameter points to, up to the next barrier.
// In lowered form.
ir::Function generate_compute_routine(const ir::Shader& shader);

}  // namespace retriever::exec
