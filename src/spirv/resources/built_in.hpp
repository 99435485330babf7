// The built-in inputs and outputs, in terms of ports.
#pragma once

#include "spirv/context.hpp"

namespace retriever::spirv {

// `index` is the component or array element.
// `vertex` is present for an input that has an element for each vertex.
Value built_in_input(Context& context, spv::BuiltIn built_in, uint32_t index, U32 vertex = {});
ir::Port built_in_output(spv::BuiltIn built_in, uint32_t index, ir::Type type);

}  // namespace retriever::spirv
