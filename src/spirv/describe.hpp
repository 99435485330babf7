// Fills a translation's Description, and emits the checks of buffer accesses.
#pragma once

#include "spirv/interface.hpp"

namespace retriever::spirv {

void describe_input(Context& context, Id id, const InterfaceVariable& variable);
// Also gives the pointer its `fault`, if accesses are checked.
void describe_buffer(Context& context, Pointer& descriptor);

// Notes the lanes whose access of that many bytes is out of range.
void note_fault(const Pointer& pointer, Bool is_in_range, uint64_t size_bytes);

}  // namespace retriever::spirv
