// Emits structured control flow as nested regions, inlining every call.
#pragma once

#include "spirv/context.hpp"

namespace retriever::spirv {

void emit_entry_function(Context& context, Id function);

// Refuses a body in which one side of a branch uses a value of the other. Any other value that does not dominate its
// use is merely undefined there.
void check_sides(const ir::Function& body);

}  // namespace retriever::spirv
