// The instructions that make pointers and go through them.
#include "spirv/instructions/instructions.hpp"
#include "spirv/resources/pointer.hpp"
#include "spirv/resources/variable.hpp"

namespace retriever::spirv {
namespace {

using enum spv::Op;

// The instruction's operands from the pointer on. An untyped one is given the type that comes before it.
std::pair<Pointer, Instruction> typed_base(Context& context, const Instruction& in, bool is_untyped) {
  if (!is_untyped) return {context.pointer(in[0]), in};
  return {retype(context, context.pointer(in[1]), context.type(in[0])), in.unwrap(in.op, 1)};
}

void access_chain(Context& context, const Instruction& whole, bool is_untyped, bool has_element) {
  auto [pointer, in] = typed_base(context, whole, is_untyped);
  if (has_element) pointer = advance(pointer, context.type_of(in[0]), context.integer(in[1]));
  for (const Id index : in.from(has_element ? 2 : 1)) pointer = index_into(context, pointer, context.integer(index));
  context.define(whole, pointer);
}

// At least one of the pointers says what is copied.
void copy_memory(Context& context, const Instruction& in) {
  const Type& type = *context.pointer(in[context.type_of(in[0]).is_untyped_pointer() ? 1 : 0]).pointee;
  store(context, pointer_to(context, in[0], type), load(context, pointer_to(context, in[1], type)));
}

// Between pointers into buffers, which are more than their bits. False for any other cast.
bool cast_pointer(Context& context, const Instruction& in) {
  const Type& type = context.type(in.type);
  if (type.kind != Type::Kind::pointer || type.is_physical_pointer()) return false;
  const Pointer pointer = context.pointer(in[0]);
  context.define(in, type.is_untyped_pointer() ? pointer : retype(context, pointer, *type.element));
  return true;
}

// The bytes from the member's start to the end of the buffer.
void array_length(Context& context, const Instruction& whole) {
  const auto [block, in] = typed_base(context, whole, whole.op == OpUntypedArrayLengthKHR);
  const Pointer array = index_into(context, block, Int(U32(in[1])));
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
  const Type& type = context.type_of(in[0]);
  const bool counts_bytes = type.is_untyped_pointer() && type.stride_bytes == 0;
  const ir::I64 stride_bytes = int64_t{counts_bytes ? 1 : pointer_stride_bytes(context.pointer(in[0]), type)};
  const ir::I64 difference(address_of(context, in[0]) - address_of(context, in[1]));
  context.define(in, Int(difference / stride_bytes).resize(context.type(in.type).scalar));
}

}  // namespace

bool emit_memory(Context& context, const Instruction& in) {
  switch (in.op) {
    case OpLoad: context.define(in, load(context, pointer_to(context, in[0], context.type(in.type)))); break;
    case OpStore:
      if (!context.usage.table_of(in[0]))
        store(context, pointer_to(context, in[0], context.type_of(in[1])), context.slots(in[1]));
      break;
    case OpCopyMemory: copy_memory(context, in); break;
    case OpCopyMemorySized:
      copy_bytes(context, context.pointer(in[0]), context.pointer(in[1]), U32(to_i32(context.integer(in[2]))));
      break;
    case OpAccessChain:
    case OpInBoundsAccessChain: access_chain(context, in, false, false); break;
    case OpPtrAccessChain:
    case OpInBoundsPtrAccessChain: access_chain(context, in, false, true); break;
    case OpUntypedAccessChainKHR:
    case OpUntypedInBoundsAccessChainKHR: access_chain(context, in, true, false); break;
    case OpUntypedPtrAccessChainKHR:
    case OpUntypedInBoundsPtrAccessChainKHR: access_chain(context, in, true, true); break;
    case OpBitcast: return cast_pointer(context, in);
    case OpVariable: declare_private_variable(context, in); break;
    case OpArrayLength:
    case OpUntypedArrayLengthKHR: array_length(context, in); break;
    case OpPtrEqual: context.define(in, address_of(context, in[0]) == address_of(context, in[1])); break;
    case OpPtrNotEqual: context.define(in, address_of(context, in[0]) != address_of(context, in[1])); break;
    case OpPtrDiff: pointer_difference(context, in); break;
    default: return false;
  }
  return true;
}

}  // namespace retriever::spirv
