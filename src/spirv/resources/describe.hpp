// Fills a translation's Description.
#pragma once

#include "spirv/resources/interface.hpp"

namespace retriever::spirv {

void describe_input(Context& context, Id id, const InterfaceVariable& variable);
// After the shader's code.
void describe_output(Context& context, const InterfaceVariable& variable);
// Returns its place among the buffers, if it is one.
std::optional<size_t> describe_descriptor(Context& context, const Pointer& descriptor);
// After the body has been simplified, so that a value which changes nothing does not count.
void describe_push_constants(Context& context);

}  // namespace retriever::spirv
