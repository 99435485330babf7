// The instructions that make pointers and go through them.
#include "spirv/instructions/instructions.hpp"
#include "spirv/resources/pointer.hpp"
#include "spirv/resources/variable.hpp"

namespace retriever::spirv {
namespace {

using enum spv::Op;

void access_chain(Context& context, const Instruction& in) {
  Pointer pointer = context.pointer(in[0]);
  const bool has_element = in.op == OpPtrAccessChain || in.op == OpInBoundsPtrAccessChain;
  if (has_element) pointer = advance(pointer, context.type_of(in[0]), context.integer(in[1]));
  for (const Id index : in.from(has_element ? 2 : 1)) pointer = index_into(context, pointer, context.integer(index));
  context.define(in, pointer);
}

// The bytes from the member's start to the end of the buffer.
void array_length(Context& context, const Instruction& in) {
  const Pointer array = index_into(context, context.pointer(in[0]), Int(U32(in[1])));
  if (!array.size_bytes.present() || array.pointee->stride_bytes == 0) fail_invalid("the array has no known length");
  U32 start = static_cast<uint32_t>(array.displacement);
  if (array.offset.present()) start = start + array.offset;
  const U32 length = (max(array.size_bytes, start) - start) / array.pointee->stride_bytes;
  context.define(in, Int(length).resize(context.type(in.type).scalar));
}

Address address_of(Context& context, Id pointer) {
  if (context.type_of(pointer).kind != Type::Kind::pointer) fail_invalid("%%%u is not a pointer", pointer);
  const Slots slots = context.slots(pointer);
  return slots.size() == 1 ? Address(slots[0]) : Address(slots[0]) + ir::convert<Address>(U32(slots[1]));
}

void pointer_difference(Context& context, const Instruction& in) {
  const ir::I64 stride_bytes = int64_t{pointer_stride_bytes(context.pointer(in[0]), context.type_of(in[0]))};
  const ir::I64 difference(address_of(context, in[0]) - address_of(context, in[1]));
  context.define(in, Int(difference / stride_bytes).resize(context.type(in.type).scalar));
}

}  // namespace

bool emit_memory(Context& context, const Instruction& in) {
  switch (in.op) {
    case OpLoad: context.define(in, load(context, context.pointer(in[0]))); break;
    case OpStore:
      if (!context.usage.table_of(in[0])) store(context, context.pointer(in[0]), context.slots(in[1]));
      break;
    case OpCopyMemory: store(context, context.pointer(in[0]), load(context, context.pointer(in[1]))); break;
    case OpAccessChain:
    case OpInBoundsAccessChain:
    case OpPtrAccessChain:
    case OpInBoundsPtrAccessChain: access_chain(context, in); break;
    case OpVariable: declare_private_variable(context, in); break;
    case OpArrayLength: array_length(context, in); break;
    case OpPtrEqual: context.define(in, address_of(context, in[0]) == address_of(context, in[1])); break;
    case OpPtrNotEqual: context.define(in, address_of(context, in[0]) != address_of(context, in[1])); break;
    case OpPtrDiff: pointer_difference(context, in); break;
    default: return false;
  }
  return true;
}

}  // namespace retriever::spirv
