// Atomics and barriers. One thread runs a whole workgroup, so only wider scopes need the processor's fences.
#include "spirv/instructions/instructions.hpp"
#include "spirv/resources/pointer.hpp"

namespace retriever::spirv {
namespace {

using enum spv::Op;
using ir::Atomic;

bool reaches_other_threads(Context& context, Id scope) {
  const auto value = static_cast<spv::Scope>(context.constant(scope));
  return value != spv::Scope::Workgroup && value != spv::Scope::Subgroup && value != spv::Scope::Invocation;
}

void memory_barrier(Context& context, Id scope, Id semantics) {
  using enum spv::MemorySemanticsMask;
  if (reaches_other_threads(context, scope) &&
      (context.constant(semantics) & static_cast<uint32_t>(UniformMemory | ImageMemory)) != 0) {
    ir::emit(ir::Op::fence, ir::Type::none);
  }
}

// A patch whose size only the evaluation shader states may have more than one.
bool has_other_subgroups(const Context& context) {
  const ir::Shader& shader = context.shader;
  if (shader.stage == Stage::tessellation_control)
    return shader.tessellation.output_vertices == 0 || shader.tessellation.output_vertices > ir::lane_count;
  const auto& size = shader.local_size;
  return shader.stage == Stage::compute && size[0] * size[1] * size[2] > ir::lane_count;
}

void control_barrier(Context& context, const Instruction& in) {
  memory_barrier(context, in[1], in[2]);
  if (has_other_subgroups(context) && static_cast<spv::Scope>(context.constant(in[0])) == spv::Scope::Workgroup) {
    ir::emit(ir::Op::suspend, ir::Type::none);
  }
}

// An aligned access is atomic. The fences order it, and keep a load inside the loop that waits on it.
void load_or_store(Context& context, const Instruction& in) {
  const Pointer pointer =
      pointer_to(context, in[0], in.op == OpAtomicLoad ? context.type(in.type) : context.type_of(in[3]));
  const bool needs_fence = !pointer.is_shared && reaches_other_threads(context, in[1]);
  if (in.op == OpAtomicLoad) context.define(in, load(context, pointer));
  if (needs_fence) ir::emit(ir::Op::fence, ir::Type::none);
  if (in.op == OpAtomicStore) store(context, pointer, context.slots(in[3]));
}

// Lanes that lose the exchange try again.
Value update_float(spv::Op op, const ir::Access& at, Real operand) {
  const ir::Type bits = operand.bits().type();
  const Value expected = ir::make_variable(bits);
  ir::write_variable(expected, {}, ir::load(bits, at));
  ir::loop([&](ir::Label done) {
    const Int old_bits(ir::read_variable(expected, bits));
    const Real old = operand.from_bits(old_bits);
    const Real updated = op == OpAtomicFAddEXT   ? old + operand
                         : op == OpAtomicFMinEXT ? min_number(operand, old)
                                                 : max_number(operand, old);
    const Value found = ir::atomic(Atomic::compare_exchange, at, updated.bits(), old_bits);
    ir::write_variable(expected, {}, found);
    ir::jump_if(compare(ir::Op::eq, found, old_bits), done);
  });
  return ir::read_variable(expected, bits);
}

Value update(Context& context, const Instruction& in, const ir::Access& at, ir::Type bits) {
  const auto operand = [&](uint32_t index) {
    const Value value = context.slots(in[index])[0];
    if (value.type() != context.type(in.type).scalar) fail_invalid("the operand does not have the result's type");
    return Int(ir::bit_cast(value, bits));
  };
  switch (in.op) {
    case OpAtomicExchange: return ir::atomic(Atomic::exchange, at, operand(3));
    case OpAtomicCompareExchange: return ir::atomic(Atomic::compare_exchange, at, operand(4), operand(5));
    case OpAtomicIIncrement: return ir::atomic(Atomic::add, at, ir::constant(bits, 1));
    case OpAtomicIDecrement: return ir::atomic(Atomic::add, at, ir::constant(bits, ir::all_ones(bits)));
    case OpAtomicIAdd: return ir::atomic(Atomic::add, at, operand(3));
    case OpAtomicISub: return ir::atomic(Atomic::add, at, -operand(3));
    case OpAtomicSMin: return ir::atomic(Atomic::smin, at, operand(3));
    case OpAtomicUMin: return ir::atomic(Atomic::umin, at, operand(3));
    case OpAtomicSMax: return ir::atomic(Atomic::smax, at, operand(3));
    case OpAtomicUMax: return ir::atomic(Atomic::umax, at, operand(3));
    case OpAtomicAnd: return ir::atomic(Atomic::bit_and, at, operand(3));
    case OpAtomicOr: return ir::atomic(Atomic::bit_or, at, operand(3));
    case OpAtomicXor: return ir::atomic(Atomic::bit_xor, at, operand(3));
    default: return update_float(in.op, at, Real(ir::bit_cast(operand(3), context.type(in.type).scalar)));
  }
}

void read_modify_write(Context& context, const Instruction& in) {
  const ir::Type type = context.type(in.type).scalar;
  if (ir::bit_width(type) < 32) fail_unsupported("atomics on fewer than 32 bits are not implemented");
  const Pointer pointer = context.pointer(in[0]);
  if (pointer.is_invariant) fail_invalid("the pointer is read-only");
  if (!pointer.is_shared) context.shader.has_side_effects = true;
  ir::Access at = access(pointer, ir::byte_size(type));
  at.predicate = both(at.predicate, context.may_store());
  context.define(in, ir::bit_cast(update(context, in, at, ir::integer_type(ir::bit_width(type))), type));
}

}  // namespace

bool emit_atomic(Context& context, const Instruction& in) {
  switch (in.op) {
    case OpControlBarrier: control_barrier(context, in); break;
    case OpMemoryBarrier: memory_barrier(context, in[0], in[1]); break;
    case OpAtomicLoad:
    case OpAtomicStore: load_or_store(context, in); break;
    case OpAtomicExchange:
    case OpAtomicCompareExchange:
    case OpAtomicIIncrement:
    case OpAtomicIDecrement:
    case OpAtomicIAdd:
    case OpAtomicISub:
    case OpAtomicSMin:
    case OpAtomicUMin:
    case OpAtomicSMax:
    case OpAtomicUMax:
    case OpAtomicAnd:
    case OpAtomicOr:
    case OpAtomicXor:
    case OpAtomicFAddEXT:
    case OpAtomicFMinEXT:
    case OpAtomicFMaxEXT: read_modify_write(context, in); break;
    default: return false;
  }
  return true;
}

}  // namespace retriever::spirv
