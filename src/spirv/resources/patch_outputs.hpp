// The outputs of a tessellation control shader. All invocations of a patch read and write them, so they are memory.
#pragma once

#include "spirv/resources/interface.hpp"

namespace retriever::spirv {

// Gives the variable its place, and adds its words to the shader's patch_words.
Pointer place_in_patch(Context& context, const InterfaceVariable& variable, const Type& type);

}  // namespace retriever::spirv
