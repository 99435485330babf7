// Gives each OpVariable that is not an input or an output its pointer.
#pragma once

#include "spirv/context.hpp"

namespace retriever::spirv {

// Of the storage classes Function and Private.
void declare_private_variable(Context& context, const Instruction& in);
void declare_global_variable(Context& context, const Instruction& in);

const Type& pointee_of(const Context& context, const Instruction& variable);

}  // namespace retriever::spirv
