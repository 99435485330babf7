#include "ir/evaluate.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/error.hpp"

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
uint64_t evaluate_float(Op op, Type type, uint64_t a, uint64_t b, uint64_t c) {
  const Float x = as_float<Float>(a);
  const Float y = as_float<Float>(b);
  const uint64_t sign = uint64_t{1} << (sizeof(Float) * 8 - 1);
  switch (op) {
    case Op::fadd: return computed(x + y);
    case Op::fsub: return computed(x - y);
    case Op::fmul: return computed(x * y);
    case Op::fdiv: return computed(x / y);
    case Op::fma: return computed(std::fma(x, y, as_float<Float>(c)));
    case Op::sqrt: return computed(std::sqrt(x));
    case Op::fmin: return x < y ? a : b;
    case Op::fmax: return x > y ? a : b;
    case Op::fneg: return a ^ sign;
    case Op::fabs: return a & ~sign;
    case Op::floor: return computed(std::floor(x));
    case Op::ceil: return computed(std::ceil(x));
    case Op::trunc: return computed(std::trunc(x));
    case Op::round_even: return computed(std::nearbyint(x));
    case Op::feq: return x == y;
    case Op::fne: return x != y;
    case Op::flt: return x < y;
    case Op::fle: return x <= y;
    case Op::float_resize:
      return type == Type::f32 ? computed(static_cast<float>(x)) : computed(static_cast<double>(x));
    case Op::float_to_signed: return saturate(x, type, true);
    case Op::float_to_unsigned: return saturate(x, type, false);
    case Op::float_to_half: return float_to_half(as_float<float>(a));
    default: fail_internal("%s is not an element-wise op on floats", op_name(op));
  }
}

template <class Integer>
uint64_t to_float(Integer value, Type type) {
  return type == Type::f32 ? computed(static_cast<float>(value)) : computed(static_cast<double>(value));
}

uint64_t evaluate_integer(Op op, Type type, Type operand_type, uint64_t a, uint64_t b) {
  const unsigned width = bit_width(operand_type);
  const int64_t x = as_signed(a, operand_type);
  const int64_t y = as_signed(b, operand_type);
  switch (op) {
    case Op::add: return a + b;
    case Op::sub: return a - b;
    case Op::mul: return a * b;
    case Op::umul_high: return static_cast<uint64_t>(Unsigned128{a} * b >> width);
    case Op::smul_high: return static_cast<uint64_t>(Signed128{x} * y >> width);
    case Op::udiv: return b == 0 ? ~uint64_t{0} : a / b;
    case Op::sdiv: return b == 0 ? ~uint64_t{0} : y == -1 ? 0 - a : static_cast<uint64_t>(x / y);
    case Op::urem: return b == 0 ? a : a % b;
    case Op::srem: return b == 0 ? a : y == -1 ? 0 : static_cast<uint64_t>(x % y);
    case Op::umin: return std::min(a, b);
    case Op::umax: return std::max(a, b);
    case Op::smin: return x < y ? a : b;
    case Op::smax: return x > y ? a : b;
    case Op::bit_and: return a & b;
    case Op::bit_or: return a | b;
    case Op::bit_xor: return a ^ b;
    case Op::shl: return a << b % width;
    case Op::lshr: return a >> b % width;
    case Op::ashr: return static_cast<uint64_t>(x >> b % width);
    case Op::count_ones: return std::popcount(a);
    case Op::leading_zeros: return std::countl_zero(a) - (64 - width);
    case Op::eq: return a == b;
    case Op::ne: return a != b;
    case Op::ult: return a < b;
    case Op::ule: return a <= b;
    case Op::slt: return x < y;
    case Op::sle: return x <= y;
    case Op::zero_extend:
    case Op::truncate: return a;
    case Op::sign_extend: return static_cast<uint64_t>(x);
    case Op::signed_to_float: return to_float(x, type);
    case Op::unsigned_to_float: return to_float(a, type);
    case Op::half_to_float: return std::bit_cast<uint32_t>(half_to_float(static_cast<uint16_t>(a)));
    default: fail_internal("%s is not an element-wise op on integers", op_name(op));
  }
}

}  // namespace

uint64_t evaluate(Op op, Type type, Type operand_type, uint64_t a, uint64_t b, uint64_t c) {
  if (op == Op::select) return a != 0 ? b : c;
  if (op == Op::bitcast) return a;
  const uint64_t result = operand_type == Type::f32   ? evaluate_float<float>(op, type, a, b, c)
                          : operand_type == Type::f64 ? evaluate_float<double>(op, type, a, b, c)
                                                      : evaluate_integer(op, type, operand_type, a, b);
  return result & all_ones(type);
}

float half_to_float(uint16_t half) {
  const uint32_t sign = static_cast<uint32_t>(half & 0x8000) << 16;
  const uint32_t magnitude = half & 0x7FFF;
  if (magnitude >= 0x7C00) {
    return std::bit_cast<float>(sign | 0x7F800000 | magnitude << 13 | (magnitude > 0x7C00 ? 0x400000 : 0));
  }
  if (magnitude >= 0x400) return std::bit_cast<float>(sign | ((magnitude << 13) + (112U << 23)));
  return std::bit_cast<float>(sign | std::bit_cast<uint32_t>(static_cast<float>(magnitude) * 0x1p-24F));
}

uint16_t float_to_half(float value) {
  const uint32_t bits = std::bit_cast<uint32_t>(value);
  const uint32_t sign = bits >> 16 & 0x8000;
  const uint32_t magnitude = bits & 0x7FFFFFFF;
  if (magnitude > 0x7F800000) return static_cast<uint16_t>(sign | 0x7E00 | (magnitude >> 13 & 0x3FF));
  if (magnitude >= 0x477FF000) return static_cast<uint16_t>(sign | 0x7C00);
  if (magnitude < 0x38800000) {
    // At 0.5 a float's last place is a half's smallest denormal, so the addition does the rounding.
    return static_cast<uint16_t>(sign | (std::bit_cast<uint32_t>(std::fabs(value) + 0.5F) & 0x7FF));
  }
  return static_cast<uint16_t>(sign | (magnitude - (112U << 23) + 0xFFF + (magnitude >> 13 & 1)) >> 13);
}

}  // namespace retriever::ir
