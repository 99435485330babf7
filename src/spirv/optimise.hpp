// Passes for what applications write and the driver's own generators do not: counted loops and checked indices.
#pragma once

#include <optional>

#include "ir/shader.hpp"

namespace retriever::spirv {

// Simplifies the shader's body and runs the passes below. No result of the shader changes.
void optimise(ir::Shader& shader);

// Each takes simplified source form, and gives nothing where it finds nothing to do.

// Unrolls the innermost loops that are short and whose trip counts are known. The result needs simplifying.
std::optional<ir::Function> unroll_loops(const ir::Function& function);

// Drops the comparisons that upper bounds decide, and moves constants from offsets to displacements. Likewise.
std::optional<ir::Function> apply_bounds(const ir::Shader& shader);

// Computes before a loop what is the same in all its iterations.
std::optional<ir::Function> hoist_invariants(const ir::Function& function);

}  // namespace retriever::spirv
