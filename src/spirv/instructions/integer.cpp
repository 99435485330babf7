// Integer arithmetic, bit fields and integer dot products.
#include "spirv/instructions/instructions.hpp"

namespace retriever::spirv {
namespace {

using enum spv::Op;

std::optional<ir::Op> direct_op(spv::Op op) {
  switch (op) {
    case OpIAdd: return ir::Op::add;
    case OpISub: return ir::Op::sub;
    case OpIMul: return ir::Op::mul;
    case OpUDiv: return ir::Op::udiv;
    case OpSDiv: return ir::Op::sdiv;
    case OpUMod: return ir::Op::urem;
    case OpSRem: return ir::Op::srem;
    case OpBitwiseAnd: return ir::Op::bit_and;
    case OpBitwiseOr: return ir::Op::bit_or;
    case OpBitwiseXor: return ir::Op::bit_xor;
    case OpShiftLeftLogical: return ir::Op::shl;
    case OpShiftRightLogical: return ir::Op::lshr;
    case OpShiftRightArithmetic: return ir::Op::ashr;
    default: return std::nullopt;
  }
}

// The result has the divisor's sign.
Int signed_modulo(Int x, Int y) {
  const Int remainder = x.with(ir::Op::srem, y);
  return select((remainder ^ y).is_negative() & !remainder.is(0), remainder + y, remainder);
}

Int low_bits(Int count) {
  return select(count < count.like(count.width()), (count.like(1) << count) - 1, count.like(~uint64_t{0}));
}

Int extract_signed(Int base, Int offset, Int count) {
  const Int spare = base.like(base.width()) - count;
  return select(count.is(0), base.like(0), (base << (spare - offset)).with(ir::Op::ashr, spare));
}

Int reverse_bits(Int x) {
  for (unsigned step = 1; step < x.width(); step *= 2) {
    const uint64_t lower_halves = ~uint64_t{0} / ((uint64_t{1} << step) + 1);
    x = ((x >> step) & lower_halves) | ((x & lower_halves) << step);
  }
  return x;
}

Int bit_field(Context& context, const Instruction& in, uint32_t i) {
  const Int base = context.integer(in[0], i);
  const uint32_t first = in.op == OpBitFieldInsert ? 2 : 1;
  const Int offset = context.integer(in[first]).resize(base.type());
  const Int count = context.integer(in[first + 1]).resize(base.type());
  if (in.op == OpBitFieldSExtract) return extract_signed(base, offset, count);
  if (in.op == OpBitFieldUExtract) return (base >> offset) & low_bits(count);
  const Int mask = low_bits(count) << offset;
  return (base & ~mask) | ((context.integer(in[1], i) << offset) & mask);
}

// The result is a struct of the low halves and the high halves.
Int extended(Context& context, const Instruction& in, uint32_t slot) {
  const uint32_t count = context.slots(in[0]).size();
  const bool is_high = slot >= count;
  const Int a = context.integer(in[0], is_high ? slot - count : slot);
  const Int b = context.integer(in[1], is_high ? slot - count : slot);
  switch (in.op) {
    case OpIAddCarry: return is_high ? select(a + b < a, a.like(1), a.like(0)) : a + b;
    case OpISubBorrow: return is_high ? select(a < b, a.like(1), a.like(0)) : a - b;
    default: return is_high ? a.with(in.op == OpUMulExtended ? ir::Op::umul_high : ir::Op::smul_high, b) : a * b;
  }
}

Int add_saturating(Int a, Int b, bool is_signed) {
  const Int sum = a + b;
  if (!is_signed) return select(sum < a, a.like(~uint64_t{0}), sum);
  const Int highest = a.like(ir::all_ones(a.type()) >> 1);
  return select(((sum ^ a) & (sum ^ b)).is_negative(), select(a.is_negative(), ~highest, highest), sum);
}

void dot_product(Context& context, const Instruction& in, bool a_is_signed, bool b_is_signed) {
  const ir::Type type = context.type(in.type).scalar;
  const bool is_packed = context.slots(in[0]).size() == 1;
  Int sum(zero(type));
  if (is_packed) {
    const ir::Op op = b_is_signed ? ir::Op::sdot : a_is_signed ? ir::Op::mixed_dot : ir::Op::udot;
    const auto word = [&](Id id) { return context.integer(id).resize(ir::Type::i32); };
    sum = word(in[0]).with(op, word(in[1])).resize(type, a_is_signed);
  }
  for (uint32_t i = 0; !is_packed && i < context.slots(in[0]).size(); ++i)
    sum =
        sum + context.integer(in[0], i).resize(type, a_is_signed) * context.integer(in[1], i).resize(type, b_is_signed);
  const bool accumulates = in.op == OpSDotAccSat || in.op == OpUDotAccSat || in.op == OpSUDotAccSat;
  context.define(in, accumulates ? add_saturating(sum, context.integer(in[2]), a_is_signed) : sum);
}

}  // namespace

bool emit_integer(Context& context, const Instruction& in) {
  const auto a = [&](uint32_t i) { return context.integer(in[0], i); };
  const auto b = [&](uint32_t i) { return context.integer(in[1], i).resize(a(i).type()); };
  if (const auto op = direct_op(in.op)) {
    context.define_each(in, [&](uint32_t i) { return a(i).with(*op, b(i)); });
    return true;
  }
  switch (in.op) {
    case OpSNegate: context.define_each(in, [&](uint32_t i) { return -a(i); }); break;
    case OpNot: context.define_each(in, [&](uint32_t i) { return ~a(i); }); break;
    case OpSMod: context.define_each(in, [&](uint32_t i) { return signed_modulo(a(i), b(i)); }); break;
    case OpBitReverse: context.define_each(in, [&](uint32_t i) { return reverse_bits(a(i)); }); break;
    case OpBitCount:
      context.define_each(in, [&](uint32_t i) {
        return Int(ir::emit(ir::Op::count_ones, a(i).type(), {a(i)})).resize(context.type(in.type).scalar);
      });
      break;
    case OpBitFieldInsert:
    case OpBitFieldSExtract:
    case OpBitFieldUExtract: context.define_each(in, [&](uint32_t i) { return bit_field(context, in, i); }); break;
    case OpIAddCarry:
    case OpISubBorrow:
    case OpUMulExtended:
    case OpSMulExtended: context.define_each(in, [&](uint32_t i) { return extended(context, in, i); }); break;
    case OpSDot:
    case OpSDotAccSat: dot_product(context, in, true, true); break;
    case OpUDot:
    case OpUDotAccSat: dot_product(context, in, false, false); break;
    case OpSUDot:
    case OpSUDotAccSat: dot_product(context, in, true, false); break;
    default: return false;
  }
  return true;
}

}  // namespace retriever::spirv
