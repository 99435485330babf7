// Emits the code by which a shader checks its accesses: see CheckedResources.
#pragma once

#include "spirv/resources/image_type.hpp"

namespace retriever::spirv {

// Gives the descriptor its `fault`. `buffer` is its place in the Description.
void watch_buffer(const Context& context, Pointer& descriptor, size_t buffer);
// Notes the lanes whose access of that many bytes is out of range.
void note_fault(const Pointer& pointer, Bool is_in_range, uint64_t size_bytes);

// Notes an index past the end of that array of descriptors, and gives one that lies in it.
U32 checked_index(const Context& context, const Pointer& array, U32 index);

// The address of the descriptor that the instruction is to use. `slots` are those of its image operand.
Address checked_image(const Context& context, const Instruction& in, const Image& image, Slots slots);

}  // namespace retriever::spirv
