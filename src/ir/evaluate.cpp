#include "ir/evaluate.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace retriever::ir {
namespace {

__extension__ using Unsigned128 = unsigned __int128;
__extension__ using Signed128 = __int128;

int64_t as_signed(uint64_t bits, Type type) {
  const unsigned spare = 64 - bit_width(type);
  return static_cast<int64_t>(bits << spare) >> spare;
}

template <class Float>
using BitsOf = std::conditional_t<sizeof(Float) == 4, uint32_t, uint64_t>;

template <class Float>
Float as_float(uint64_t bits) {
  return std::bit_cast<Float>(static_cast<BitsOf<Float>>(bits));
}

template <class Float>
uint64_t computed(Float value) {
  return std::isnan(value) ? canonical_nan(sizeof(Float) == 4 ? Type::f32 : Type::f64)
                           : std::bit_cast<BitsOf<Float>>(value);
}

uint64_t saturate(double value, Type type, bool is_signed) {
  const uint64_t highest = all_ones(type) >> (is_signed ? 1 : 0);
  const double limit = std::ldexp(1.0, static_cast<int>(bit_width(type)) - (is_signed ? 1 : 0));
  if (std::isnan(value)) return 0;
  if (value >= limit) return highest;
  if (!is_signed) return value <= 0 ? 0 : static_cast<uint64_t>(value);
  return value <= -limit ? ~highest : static_cast<uint64_t>(static_cast<int64_t>(value));
}

template <class Float>
uint64_t evaluate_float(Op op, uint64_t a, uint64_t b, uint64_t c) {
  const Float x = as_float<Float>(a);
  const Float y = as_float<Float>(b);
  const uint64_t sign = uint64_t{1} << (sizeof(Float) * 8 - 1);
  switch (static_cast<FloatOp>(op)) {
    case FloatOp::fadd: return computed(x + y);
    case FloatOp::fsub: return computed(x - y);
    case FloatOp::fmul: return computed(x * y);
    case FloatOp::fdiv: return computed(x / y);
    case FloatOp::fma: return computed(std::fma(x, y, as_float<Float>(c)));
    case FloatOp::sqrt: return computed(std::sqrt(x));
    case FloatOp::fmin: return x < y ? a : b;
    case FloatOp::fmax: return x > y ? a : b;
    case FloatOp::fneg: return a ^ sign;
    case FloatOp::fabs: return a & ~sign;
    case FloatOp::floor: return computed(std::floor(x));
    case FloatOp::ceil: return computed(std::ceil(x));
    case FloatOp::trunc: return computed(std::trunc(x));
    case FloatOp::round_even: return computed(std::nearbyint(x));
  }
  fail_unexpected(op);
}

bool compare_floats(Op op, double x, double y) {
  switch (static_cast<FloatComparisonOp>(op)) {
    case FloatComparisonOp::feq: return x == y;
    case FloatComparisonOp::fne: return x != y;
    case FloatComparisonOp::flt: return x < y;
    case FloatComparisonOp::fle: return x <= y;
  }
  fail_unexpected(op);
}

// Every f32 is a double too.
double as_double(uint64_t bits, Type type) {
  return type == Type::f32 ? as_float<float>(bits) : as_float<double>(bits);
}

template <class Number>
uint64_t to_float(Number value, Type type) {
  return type == Type::f32 ? computed(static_cast<float>(value)) : computed(static_cast<double>(value));
}

uint64_t dot(Op op, uint64_t a, uint64_t b) {
  const auto low_byte = [&](uint64_t bits, unsigned operand) {
    return has_signed_bytes(op, operand) ? static_cast<uint64_t>(as_signed(bits, Type::i8)) : bits & 0xFF;
  };
  uint64_t sum = 0;
  for (; a != 0; a >>= 8, b >>= 8) sum += low_byte(a, 0) * low_byte(b, 1);
  return sum;
}

uint64_t evaluate_integer(Op op, Type operand_type, uint64_t a, uint64_t b) {
  const unsigned width = bit_width(operand_type);
  const int64_t x = as_signed(a, operand_type);
  const int64_t y = as_signed(b, operand_type);
  switch (static_cast<IntegerOp>(op)) {
    case IntegerOp::add: return a + b;
    case IntegerOp::sub: return a - b;
    case IntegerOp::mul: return a * b;
    case IntegerOp::umul_high: return static_cast<uint64_t>(Unsigned128{a} * b >> width);
    case IntegerOp::smul_high: return static_cast<uint64_t>(Signed128{x} * y >> width);
    case IntegerOp::udiv: return b == 0 ? ~uint64_t{0} : a / b;
    case IntegerOp::sdiv: return b == 0 ? ~uint64_t{0} : y == -1 ? 0 - a : static_cast<uint64_t>(x / y);
    case IntegerOp::urem: return b == 0 ? a : a % b;
    case IntegerOp::srem: return b == 0 ? a : y == -1 ? 0 : static_cast<uint64_t>(x % y);
    case IntegerOp::umin: return std::min(a, b);
    case IntegerOp::umax: return std::max(a, b);
    case IntegerOp::smin: return x < y ? a : b;
    case IntegerOp::smax: return x > y ? a : b;
    case IntegerOp::bit_and: return a & b;
    case IntegerOp::bit_or: return a | b;
    case IntegerOp::bit_xor: return a ^ b;
    case IntegerOp::shl: return a << b % width;
    case IntegerOp::lshr: return a >> b % width;
    case IntegerOp::ashr: return static_cast<uint64_t>(x >> b % width);
    case IntegerOp::udot:
    case IntegerOp::sdot:
    case IntegerOp::mixed_dot: return dot(op, a, b);
    case IntegerOp::count_ones: return std::popcount(a);
    case IntegerOp::leading_zeros: return std::countl_zero(a) - (64 - width);
  }
  fail_unexpected(op);
}

bool compare_integers(Op op, Type type, uint64_t a, uint64_t b) {
  switch (static_cast<IntegerComparisonOp>(op)) {
    case IntegerComparisonOp::eq: return a == b;
    case IntegerComparisonOp::ne: return a != b;
    case IntegerComparisonOp::ult: return a < b;
    case IntegerComparisonOp::ule: return a <= b;
    case IntegerComparisonOp::slt: return as_signed(a, type) < as_signed(b, type);
    case IntegerComparisonOp::sle: return as_signed(a, type) <= as_signed(b, type);
  }
  fail_unexpected(op);
}

uint64_t convert(Op op, Type to, Type from, uint64_t a) {
  switch (static_cast<ConversionOp>(op)) {
    case ConversionOp::zero_extend:
    case ConversionOp::truncate:
    case ConversionOp::bitcast: return a;
    case ConversionOp::sign_extend: return static_cast<uint64_t>(as_signed(a, from));
    case ConversionOp::float_resize: return to_float(as_double(a, from), to);
    case ConversionOp::signed_to_float: return to_float(as_signed(a, from), to);
    case ConversionOp::unsigned_to_float: return to_float(a, to);
    case ConversionOp::float_to_signed: return saturate(as_double(a, from), to, true);
    case ConversionOp::float_to_unsigned: return saturate(as_double(a, from), to, false);
    case ConversionOp::half_to_float: return std::bit_cast<uint32_t>(half_to_float(static_cast<uint16_t>(a)));
    case ConversionOp::float_to_half: return float_to_half(as_float<float>(a));
  }
  fail_unexpected(op);
}

// A half's exponent is biased by 15 and a float's by 127, and a float has 13 more bits of fraction.
constexpr uint32_t extra_bias = (127U - 15U) << 23;
constexpr unsigned extra_bits = 13;

}  // namespace

uint64_t evaluate(Op op, Type type, Type operand_type, uint64_t a, uint64_t b, uint64_t c) {
  switch (family_of(op)) {
    case OpFamily::integer: return evaluate_integer(op, operand_type, a, b) & all_ones(type);
    case OpFamily::floating:
      return (type == Type::f32 ? evaluate_float<float>(op, a, b, c) : evaluate_float<double>(op, a, b, c)) &
             all_ones(type);
    case OpFamily::integer_comparison: return compare_integers(op, operand_type, a, b);
    case OpFamily::float_comparison: return compare_floats(op, as_double(a, operand_type), as_double(b, operand_type));
    case OpFamily::selection: return a != 0 ? b : c;
    case OpFamily::conversion: return convert(op, type, operand_type, a) & all_ones(type);
    default: fail_unexpected(op);
  }
}

float half_to_float(uint16_t half) {
  const uint32_t sign = static_cast<uint32_t>(half & 0x8000) << 16;
  const uint32_t magnitude = half & 0x7FFF;
  if (magnitude >= 0x7C00) {
    return std::bit_cast<float>(sign | 0x7F800000 | magnitude << extra_bits | (magnitude > 0x7C00 ? 0x400000 : 0));
  }
  if (magnitude >= 0x400) return std::bit_cast<float>(sign | ((magnitude << extra_bits) + extra_bias));
  return std::bit_cast<float>(sign | std::bit_cast<uint32_t>(static_cast<float>(magnitude) * 0x1p-24F));
}

uint16_t float_to_half(float value) {
  const uint32_t bits = std::bit_cast<uint32_t>(value);
  const uint32_t sign = bits >> 16 & 0x8000;
  const uint32_t magnitude = bits & 0x7FFFFFFF;
  if (magnitude > 0x7F800000) return static_cast<uint16_t>(sign | 0x7E00 | (magnitude >> extra_bits & 0x3FF));
  if (std::fabs(value) >= 65520.0F) return static_cast<uint16_t>(sign | 0x7C00);  // It rounds to infinity.
  if (std::fabs(value) < 0x1p-14F) {
    // At 0.5 a float's last place is a half's smallest denormal, so the addition does the rounding.
    return static_cast<uint16_t>(sign | (std::bit_cast<uint32_t>(std::fabs(value) + 0.5F) & 0x7FF));
  }
  // Just under half of the last place that is kept, and that place's own bit: a tie then rounds to even.
  const uint32_t rounding = 0xFFF + (magnitude >> extra_bits & 1);
  return static_cast<uint16_t>(sign | (magnitude - extra_bias + rounding) >> extra_bits);
}

}  // namespace retriever::ir
