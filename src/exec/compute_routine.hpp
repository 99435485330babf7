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

// How a dispatch calls the routine. The variants of a shader have its shape, whatever loops their sampling adds.
struct ComputeShape {
  explicit ComputeShape(const ir::Shader& shader);

  // Barriers need it. With loops a workgroup may take long, and better code can take over only at the next call.
  const bool runs_by_subgroup;
  // How many workgroups share a vector, from the one that the routine is given on along x.
  const uint32_t workgroups_per_vector;
};

// It runs the whole workgroup, or the subgroup whose index its second parameter points to, up to the next barrier.
// In lowered form.
ir::Function generate_compute_routine(const ir::Shader& shader, const ComputeShape& shape);

}  // namespace retriever::exec
