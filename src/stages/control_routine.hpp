// The routine that runs a tessellation control shader, with as many whole patches in a vector as fit.
#pragma once

#include "stages/primitive_inputs.hpp"

namespace retriever::stages {

// The routine's first parameter.
struct ControlWork {
  PrimitiveWork input;
  std::byte* patches;  // Zeroed memory for the outputs, patch_bytes for each.
  uint32_t first_primitive;
  uint32_t patch_count;  // At least 1.
};

uint32_t patch_bytes(const ir::Shader& control);
// How many vectors that many patches take.
uint32_t control_vectors(const ir::Shader& control, uint32_t output_vertices, uint32_t patch_count);

// A routine with barriers is given one patch, and runs the subgroup whose index its second parameter points to, up to
// the next barrier. In lowered form.
ir::Function generate_control_routine(const ir::Shader& control, const RecordLayout& inputs, uint32_t output_vertices);

}  // namespace retriever::stages
