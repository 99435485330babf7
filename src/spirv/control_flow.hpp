// Emits structured control flow as nested regions, inlining every call.
#pragma once

#include "spirv/context.hpp"

namespace retriever::spirv {

void emit_entry_function(Context& context, Id function);

}  // namespace retriever::spirv
