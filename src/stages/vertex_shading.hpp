// What the routines that make vertices have in common.
#pragma once

#include "ir/shader.hpp"

namespace retriever::stages {

// Emits the storing of a vector of vertices. Lane n has the slot first + 16 * row + n, where `first` is uniform and
// `row` may be absent. The routine's second parameter is left to this function.
using StoreVertices = FunctionRef<void(const ir::Outputs& outputs, ir::U32 first, ir::U32 row)>;

// The lanes after the last vertex repeat it. They may run, unless that would repeat its stores.
ir::Outputs shade_vertices(const ir::Shader& shader, ir::Bool is_real, ir::ProvideInput provide_input);

}  // namespace retriever::stages
