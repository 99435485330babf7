// A geometry shader's instructions that emit vertices and end primitives.
#pragma once

#include "spirv/context.hpp"

namespace retriever::spirv {

bool emit_primitive(Context& context, const Instruction& in);

// A vertex is emitted with all the outputs of its stream, because a loop may write one further down. Once the shader's
// body is complete, this removes those that nothing writes.
void drop_unwritten_outputs(Context& context);

}  // namespace retriever::spirv
