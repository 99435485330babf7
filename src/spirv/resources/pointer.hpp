// Follows pointers: indexing, and robust loads and stores of whole values.
#pragma once

#include "ir/memory.hpp"
#include "spirv/context.hpp"

namespace retriever::spirv {

// The operand, as a pointer to that type if it is untyped.
Pointer pointer_to(Context& context, Id operand, const Type& pointee);
// The same memory, as another type.
Pointer retype(Context& context, Pointer pointer, const Type& pointee);

// One step of an access chain.
Pointer index_into(Context& context, Pointer pointer, Int index);
// The first step of OpPtrAccessChain.
Pointer advance(Pointer pointer, const Type& pointer_type, Int element);
// The distance between neighbours in the array that such a pointer points into.
uint32_t pointer_stride_bytes(const Pointer& pointer, const Type& pointer_type);

// Of the first `size_bytes` at a pointer to memory. The predicate is false where any of them is out of bounds.
ir::Access access(const Pointer& pointer, uint64_t size_bytes);

Values load(Context& context, const Pointer& pointer);
void store(Context& context, const Pointer& pointer, Slots values);
void copy_bytes(Context& context, Pointer to, Pointer from, U32 size_bytes);

// A variable of the invocation, which starts as zero.
Pointer make_variable(const Type& type);
// Read-only memory that holds those constants.
Pointer make_table(const Type& type, Slots constants);

// Between a pointer and its slots, for those that are selected, stored or compared.
Values flatten(const Pointer& pointer, const Type& pointer_type);
Pointer unflatten(const Context& context, Slots slots, const Type& pointer_type);

}  // namespace retriever::spirv
