// Finds where transform feedback writes an output variable, from its XfbBuffer, XfbStride and Offset decorations.
#pragma once

#include "spirv/resources/interface.hpp"

namespace retriever::spirv {

// Adds to the shader's captured_words and captured_buffers.
void add_captures(Context& context, Id id, const InterfaceVariable& variable);

}  // namespace retriever::spirv
