#include "spirv/instructions/conversion.hpp"

#include "spirv/instructions/instructions.hpp"

namespace retriever::spirv {
namespace {

using enum spv::Op;
using Rounding = spv::FPRoundingMode;

Real resize(Real x, ir::Type type) { return x.type() == type ? x : Real(ir::emit(ir::Op::float_resize, type, {x})); }

// Rounds toward zero and sets the last bit if that was inexact, so that a second rounding sees the true value's side.
Real round_to_odd(Real x) {
  const Real nearest = resize(x, ir::Type::f32);
  const Real magnitude = abs(resize(nearest, x.type()));
  const Int bits = nearest.bits();
  const Int odd =
      select(abs(x) < magnitude, (bits - 1) | bits.like(1), select(magnitude < abs(x), bits | bits.like(1), bits));
  return nearest.from_bits(odd);
}

// Moves the nearest value one step where it lies on the wrong side of x.
Value round_directed(Real x, Value nearest, Rounding rounding) {
  const Int bits(ir::bit_cast(nearest, ir::integer_type(ir::bit_width(nearest.type()))));
  const Real magnitude = abs(resize(widen(nearest), x.type()));
  const Bool away = rounding == Rounding::RTZ ? Bool(false) : rounding == Rounding::RTP ? x > 0 : x < 0;
  const Int moved =
      select(away, select(magnitude < abs(x), bits + 1, bits), select(abs(x) < magnitude, bits - 1, bits));
  return ir::bit_cast(moved, nearest.type());
}

Value convert_float(Real x, ir::Type type, Rounding rounding) {
  if (type != ir::Type::i16 && !ir::is_float(type)) fail_invalid("the result is not a float");
  const Value nearest =
      type != ir::Type::i16 ? resize(x, type) : narrow(x.type() == ir::Type::f64 ? round_to_odd(x) : x, type);
  const bool is_exact = ir::bit_width(type) >= ir::bit_width(x.type());
  return is_exact || rounding == Rounding::RTE ? nearest : round_directed(x, nearest, rounding);
}

Real quantize_to_half(Real x) {
  constexpr double smallest_normal_half = 0x1p-14;
  return select(abs(x) < smallest_normal_half, x * 0, widen(narrow(x, ir::Type::i16)));
}

Value convert_component(Context& context, const Instruction& in, uint32_t i) {
  const Type& result = context.type(in.type);
  if (!ir::is_integer(result.widest) && !ir::is_float(result.widest)) fail_invalid("the result is not a number");
  switch (in.op) {
    case OpConvertFToU:
    case OpConvertFToS: return ir::convert(context.real(in[0], i), true, result.widest, in.op == OpConvertFToS);
    case OpConvertUToF:
    case OpConvertSToF:
      return ir::convert(context.integer(in[0], i), in.op == OpConvertSToF,
                         result.is_half() ? ir::Type::f32 : result.widest, true);
    case OpFConvert: {
      const auto rounding = context.module.decoration(in.result, spv::Decoration::FPRoundingMode);
      return convert_float(context.real(in[0], i), result.scalar, rounding ? Rounding{*rounding} : Rounding::RTE);
    }
    case OpQuantizeToF16: return quantize_to_half(context.real(in[0], i));
    default: return context.integer(in[0], i).resize(result.widest, in.op == OpSConvert);
  }
}

}  // namespace

Values reinterpret(Slots values, ir::Type type) {
  const unsigned from_bits = ir::bit_width(values[0].type());
  const unsigned to_bits = ir::bit_width(type);
  if (from_bits < 8 || to_bits < 8) fail_invalid("only numbers and physical pointers have bits");
  const auto bits_of = [&](uint32_t i) {
    if (values[i].type() != values[0].type()) fail_invalid("the operand is not a vector");
    return Int(ir::bit_cast(values[i], ir::integer_type(from_bits)));
  };
  const ir::Type integer = ir::integer_type(to_bits);
  Values result;
  for (uint32_t first = 0; first < values.size() * from_bits; first += to_bits) {
    Int bits = (bits_of(first / from_bits) >> first % from_bits).resize(integer);
    for (uint32_t next = from_bits; next < to_bits; next += from_bits) {
      bits = bits | bits_of((first + next) / from_bits).resize(integer) << next;
    }
    result.push_back(ir::bit_cast(bits, type));
  }
  return result;
}

bool emit_conversion(Context& context, const Instruction& in) {
  switch (in.op) {
    case OpConvertFToU:
    case OpConvertFToS:
    case OpConvertUToF:
    case OpConvertSToF:
    case OpFConvert:
    case OpUConvert:
    case OpSConvert:
    case OpQuantizeToF16:
    case OpConvertPtrToU:
    case OpConvertUToPtr: context.define_each(in, [&](uint32_t i) { return convert_component(context, in, i); }); break;
    case OpBitcast: context.define(in, reinterpret(context.slots(in[0]), context.type(in.type).widest)); break;
    default: return false;
  }
  return true;
}

}  // namespace retriever::spirv
