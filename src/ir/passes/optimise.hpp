// Passes for what applications write and the driver's own generators do not: counted loops and checked indices.
#pragma once

#include <optional>

#include "ir/shader.hpp"

namespace retriever::ir {

// Simplifies the shader's body and runs the passes below. No result of the shader changes.
void optimise(Shader& shader);

// Each takes simplified source form, and gives nothing where it finds nothing to do.

// Unrolls the innermost loops that are short and whose trip counts are known. The result needs simplifying.
std::optional<Function> unroll_loops(const Function& function);

// Drops the comparisons that upper bounds decide, and moves constants from offsets to displacements. Likewise.
std::optional<Function> apply_bounds(const Shader& shader);

// Starts each block as late as its jumps allow. A loop's own exit then no longer lies in the block of a `continue`,
// which would make it seem to vary. The result needs simplifying.
std::optional<Function> narrow_blocks(const Function& function);

// Computes before a loop what is the same in all its iterations.
std::optional<Function> hoist_invariants(const Function& function);

}  // namespace retriever::ir
