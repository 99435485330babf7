// Finds what is bound to a shader's resource variables.
#pragma once

#include "spirv/context.hpp"

namespace retriever::spirv {

// Of the shader's ShaderResources.
inline Address resources() { return Address(ir::input({ir::PortKind::resources}, ir::Type::i64)); }

// For a variable with a set and a binding. One that the layout lacks is refused when it is used.
Pointer point_at_binding(Context& context, Id variable, const Type& pointee);
Pointer point_at_push_constants(const Type& pointee);

// One step into an array of descriptors. Reaching a block gives a pointer to its buffer.
Pointer index_descriptors(Context& context, Pointer pointer, U32 index);

// Appends the slots of an image, a sampler or a sampled image.
void load_descriptor(const Pointer& pointer, Values& values);

}  // namespace retriever::spirv
