// The instructions of GLSL.std.450 that work on each component alone.
#include <spirv/unified1/GLSL.std.450.h>

#include <algorithm>
#include <limits>
#include <numbers>

#include "spirv/instructions/instructions.hpp"
#include "spirv/instructions/maths.hpp"
#include "spirv/resources/pointer.hpp"

namespace retriever::spirv {
namespace {

struct Unary {
  uint32_t number;
  Real (*make)(Real);
};

constexpr Unary unary_functions[] = {
    {GLSLstd450Round, [](Real x) { return x.with(ir::Op::round_even); }},
    {GLSLstd450RoundEven, [](Real x) { return x.with(ir::Op::round_even); }},
    {GLSLstd450Trunc, trunc},
    {GLSLstd450FAbs, abs},
    {GLSLstd450FSign, [](Real x) { return select(x > 0, x.like(1), select(x < 0, x.like(-1), x.like(0))); }},
    {GLSLstd450Floor, floor},
    {GLSLstd450Ceil, [](Real x) { return x.with(ir::Op::ceil); }},
    {GLSLstd450Fract, [](Real x) { return x - floor(x); }},
    {GLSLstd450Sin, maths::sin},
    {GLSLstd450Cos, maths::cos},
    {GLSLstd450Tan, maths::tan},
    {GLSLstd450Asin, maths::asin},
    {GLSLstd450Acos, maths::acos},
    {GLSLstd450Atan, maths::atan},
    {GLSLstd450Sinh, maths::sinh},
    {GLSLstd450Cosh, maths::cosh},
    {GLSLstd450Tanh, maths::tanh},
    {GLSLstd450Asinh, maths::asinh},
    {GLSLstd450Acosh, maths::acosh},
    {GLSLstd450Atanh, maths::atanh},
    {GLSLstd450Exp, maths::exp},
    {GLSLstd450Log, maths::log},
    {GLSLstd450Exp2, maths::exp2},
    {GLSLstd450Log2, maths::log2},
    {GLSLstd450Sqrt, sqrt},
    {GLSLstd450InverseSqrt, [](Real x) { return 1 / sqrt(x); }},
};

// Gives each end exactly.
Real mix(Real x, Real y, Real a, bool fuses) { return fuses ? fma(y, a, x * (1 - a)) : x * (1 - a) + y * a; }

Real smooth_step(Real edge0, Real edge1, Real x) {
  const Real t = min(max((x - edge0) / (edge1 - edge0), x.like(0)), x.like(1));
  return t * t * fma(t, t.like(-2), t.like(3));
}

// Unless the signs of zeros may be ignored, -0 is below +0.
Real extreme(Context& context, uint32_t number, const Instruction& in, Real a, Real b, bool is_max) {
  const bool skips_nan = number == GLSLstd450NMin || number == GLSLstd450NMax || number == GLSLstd450NClamp;
  const Real chosen = is_max ? (skips_nan ? max_number(a, b) : max(a, b)) : (skips_nan ? min_number(a, b) : min(a, b));
  if (context.allows(in, spv::FPFastMathModeMask::NSZ)) return chosen;
  return select(compare(ir::Op::feq, a, b), a.from_bits(is_max ? a.bits() & b.bits() : a.bits() | b.bits()), chosen);
}

std::optional<Value> float_function(Context& context, uint32_t number, const Instruction& in, uint32_t i) {
  const auto x = [&](uint32_t operand) { return context.real(in[operand], i); };
  // The specification rounds the factor to the operand's own precision.
  const auto times = [&](double factor) {
    return x(0) * widen(narrow(x(0).like(factor), context.type(in.type).scalar));
  };
  if (const auto* row = std::ranges::find(unary_functions, number, &Unary::number); row != std::end(unary_functions))
    return row->make(x(0));
  switch (number) {
    case GLSLstd450Radians: return times(std::numbers::pi / 180);
    case GLSLstd450Degrees: return times(180 / std::numbers::pi);
    case GLSLstd450Atan2: return maths::atan2(x(0), x(1));
    case GLSLstd450Pow: return maths::pow(x(0), x(1));
    case GLSLstd450FMin:
    case GLSLstd450NMin: return extreme(context, number, in, x(0), x(1), false);
    case GLSLstd450FMax:
    case GLSLstd450NMax: return extreme(context, number, in, x(0), x(1), true);
    case GLSLstd450FClamp:
    case GLSLstd450NClamp:
      return extreme(context, number, in, extreme(context, number, in, x(0), x(1), true), x(2), false);
    case GLSLstd450FMix: return mix(x(0), x(1), x(2), context.may_contract(in));
    case GLSLstd450Step: return select(x(1) < x(0), x(1).like(0), x(1).like(1));
    case GLSLstd450SmoothStep: return smooth_step(x(0), x(1), x(2));
    case GLSLstd450Fma: return fma(x(0), x(1), x(2));
    case GLSLstd450Ldexp: return maths::ldexp(x(0), to_i32(context.integer(in[1], i)));
    default: return std::nullopt;
  }
}

// All ones for 0.
Int highest_bit(Int x) { return x.like(x.width() - 1) - Int(ir::emit(ir::Op::leading_zeros, x.type(), {x})); }

std::optional<Int> integer_function(Context& context, uint32_t number, const Instruction& in, uint32_t i) {
  using enum ir::Op;
  const auto x = [&](uint32_t operand) { return context.integer(in[operand], i); };
  switch (number) {
    case GLSLstd450SAbs: return x(0).with(smax, -x(0));
    case GLSLstd450SSign: return x(0).with(smax, ~x(0).like(0)).with(smin, x(0).like(1));
    case GLSLstd450UMin: return x(0).with(umin, x(1));
    case GLSLstd450SMin: return x(0).with(smin, x(1));
    case GLSLstd450UMax: return x(0).with(umax, x(1));
    case GLSLstd450SMax: return x(0).with(smax, x(1));
    case GLSLstd450UClamp: return x(0).with(umax, x(1)).with(umin, x(2));
    case GLSLstd450SClamp: return x(0).with(smax, x(1)).with(smin, x(2));
    case GLSLstd450FindILsb: return highest_bit(x(0) & -x(0));
    case GLSLstd450FindUMsb: return highest_bit(x(0));
    case GLSLstd450FindSMsb: return highest_bit(x(0).with(smax, ~x(0)));
    default: return std::nullopt;
  }
}

Real fraction(Real x) {
  return copy_sign(select(abs(x).is(std::numeric_limits<double>::infinity()), x.like(0), x - trunc(x)), x);
}

// The second result is the result's second member, or goes through a pointer.
void split(Context& context, const Instruction& in, bool is_frexp, bool has_pointer) {
  const ir::Type second_type =
      has_pointer ? context.pointer(in[1]).pointee->scalar : child_of(context.type(in.type), 1).type.scalar;
  Values first;
  Values second;
  for (const Value value : context.slots(in[0])) {
    const Real x = widen(value);
    if (is_frexp) {
      const maths::Decomposed parts = maths::frexp(x);
      first.push_back(parts.significand);
      second.push_back(Int(parts.exponent).resize(second_type, true));
    } else {
      first.push_back(fraction(x));
      second.push_back(narrow(trunc(x), second_type));
    }
  }
  if (has_pointer) {
    store(context, context.pointer(in[1]), second);
  } else {
    first.insert(first.end(), second.begin(), second.end());
  }
  context.define(in, first);
}

}  // namespace

bool emit_glsl_scalar(Context& context, uint32_t number, const Instruction& in) {
  const bool is_frexp = number == GLSLstd450Frexp || number == GLSLstd450FrexpStruct;
  if (is_frexp || number == GLSLstd450Modf || number == GLSLstd450ModfStruct) {
    split(context, in, is_frexp, number == GLSLstd450Frexp || number == GLSLstd450Modf);
    return true;
  }
  const Type& type = context.type(in.type);
  if (type.scalar == ir::Type::none) return false;
  Values values;
  for (uint32_t i = 0; i < type.slot_count; ++i) {
    if (const auto real = float_function(context, number, in, i)) {
      values.push_back(*real);
    } else if (const auto integer = integer_function(context, number, in, i)) {
      values.push_back(integer->resize(type.scalar, true));
    } else {
      return false;
    }
  }
  context.define(in, values);
  return true;
}

}  // namespace retriever::spirv
