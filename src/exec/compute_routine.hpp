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
  ir::PolledWords* polled;
};

uint32_t subgroup_count(const ir::Shader& shader);

// A routine with barriers runs the subgroup whose index its second parameter points to, up to the next barrier. Any
// other runs the whole workgroup. In lowered form.
ir::Function generate_compute_routine(const ir::Shader& shader);

}  // namespace retriever::exec
