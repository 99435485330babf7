// The interpreter's element-wise ops. Each is stated for one lane, and the compiler vectorises the loop around it.
#include <bit>
#include <cmath>
#include <limits>

#include "ir/evaluate.hpp"
#include "jit/interpreter/handler_support.hpp"

RETRIEVER_BEGIN_ISA
namespace retriever::jit::RETRIEVER_ISA {
namespace {

using ir::ConversionOp;
using ir::FloatComparisonOp;
using ir::FloatOp;
using ir::IntegerComparisonOp;
using ir::IntegerOp;
using ir::OpFamily;

template <Op op, class T>
T divide(T a, T b) {
  using Signed = std::make_signed_t<T>;
  constexpr bool remainder = op == Op::urem || op == Op::srem;
  if (b == 0) return remainder ? a : static_cast<T>(-1);
  if (op == Op::udiv || op == Op::urem) return remainder ? a % b : a / b;
  if (Signed(b) == -1) return remainder ? 0 : T{0} - a;
  return remainder ? Signed(a) % Signed(b) : Signed(a) / Signed(b);
}

template <Op op, class T>
T dot(T a, T b) {
  using First = std::conditional_t<ir::has_signed_bytes(op, 0), int8_t, uint8_t>;
  using Second = std::conditional_t<ir::has_signed_bytes(op, 1), int8_t, uint8_t>;
  int32_t sum = 0;
  for (unsigned shift = 0; shift < sizeof(T) * 8; shift += 8)
    sum += static_cast<First>(a >> shift) * static_cast<Second>(b >> shift);
  return static_cast<T>(sum);
}

template <Op op, class T>
T integer_lane(T a, T b) {
  using Signed = std::make_signed_t<T>;
  using Wide = std::conditional_t<sizeof(T) == 8, __uint128_t, std::conditional_t<sizeof(T) == 4, uint64_t, uint32_t>>;
  constexpr unsigned width = sizeof(T) * 8;
  switch (static_cast<IntegerOp>(op)) {
    case IntegerOp::add: return a + b;
    case IntegerOp::sub: return a - b;
    case IntegerOp::mul: return Wide{a} * b;
    case IntegerOp::umul_high: return Wide{a} * b >> width;
    case IntegerOp::smul_high: return Wide(Signed(a)) * Wide(Signed(b)) >> width;
    case IntegerOp::umin: return a < b ? a : b;
    case IntegerOp::umax: return a > b ? a : b;
    case IntegerOp::smin: return Signed(a) < Signed(b) ? a : b;
    case IntegerOp::smax: return Signed(a) > Signed(b) ? a : b;
    case IntegerOp::bit_and: return a & b;
    case IntegerOp::bit_or: return a | b;
    case IntegerOp::bit_xor: return a ^ b;
    case IntegerOp::shl: return a << (b & (width - 1));
    case IntegerOp::lshr: return a >> (b & (width - 1));
    case IntegerOp::ashr: return Signed(a) >> (b & (width - 1));
    case IntegerOp::udot:
    case IntegerOp::sdot:
    case IntegerOp::mixed_dot: return dot<op>(a, b);
    case IntegerOp::count_ones: return std::popcount(a);
    case IntegerOp::leading_zeros: return std::countl_zero(a);
    case IntegerOp::udiv:
    case IntegerOp::sdiv:
    case IntegerOp::urem:
    case IntegerOp::srem: return divide<op>(a, b);
  }
  __builtin_unreachable();
}

template <Op op, class T>
T float_lane(T a, T b, T c) {
  switch (static_cast<FloatOp>(op)) {
    case FloatOp::fadd: return a + b;
    case FloatOp::fsub: return a - b;
    case FloatOp::fmul: return a * b;
    case FloatOp::fdiv: return a / b;
    case FloatOp::fma: return std::fma(a, b, c);
    case FloatOp::sqrt: return std::sqrt(a);
    case FloatOp::fmin: return a < b ? a : b;
    case FloatOp::fmax: return a > b ? a : b;
    case FloatOp::fneg: return -a;
    case FloatOp::fabs: return std::fabs(a);
    case FloatOp::floor: return std::floor(a);
    case FloatOp::ceil: return std::ceil(a);
    case FloatOp::trunc: return std::trunc(a);
    case FloatOp::round_even: return std::nearbyint(a);
  }
  __builtin_unreachable();
}

template <Op op, class T>
bool compare_integers(T a, T b) {
  using Signed = std::make_signed_t<T>;
  switch (static_cast<IntegerComparisonOp>(op)) {
    case IntegerComparisonOp::eq: return a == b;
    case IntegerComparisonOp::ne: return a != b;
    case IntegerComparisonOp::ult: return a < b;
    case IntegerComparisonOp::ule: return a <= b;
    case IntegerComparisonOp::slt: return Signed(a) < Signed(b);
    case IntegerComparisonOp::sle: return Signed(a) <= Signed(b);
  }
  __builtin_unreachable();
}

template <Op op, class T>
bool compare_floats(T a, T b) {
  switch (static_cast<FloatComparisonOp>(op)) {
    case FloatComparisonOp::feq: return a == b;
    case FloatComparisonOp::fne: return a != b;
    case FloatComparisonOp::flt: return a < b;
    case FloatComparisonOp::fle: return a <= b;
  }
  __builtin_unreachable();
}

template <class To, class From>
To convert_lane(From a) {
  if constexpr (std::is_floating_point_v<From> && std::is_integral_v<To>) {
    constexpr From low = static_cast<From>(std::numeric_limits<To>::min());
    constexpr To half_limit = std::numeric_limits<To>::max() / 2 + 1;
    constexpr From limit = static_cast<From>(half_limit) * 2;
    const From raised = a < low ? low : a;
    const To converted = static_cast<To>(raised < limit ? raised : 0);
    return a >= limit ? std::numeric_limits<To>::max() : converted;
  } else {
    return static_cast<To>(a);
  }
}

template <Op op, class To, class From>
To lane_result(From a, From b, From c) {
  constexpr OpFamily family = ir::family_of(op);
  if constexpr (family == OpFamily::conversion) {
    return convert_lane<To>(a);
  } else if constexpr (family == OpFamily::integer_comparison) {
    return compare_integers<op>(a, b);
  } else if constexpr (family == OpFamily::float_comparison) {
    return compare_floats<op>(a, b);
  } else if constexpr (family == OpFamily::floating) {
    return float_lane<op>(a, b, c);
  } else {
    static_assert(family == OpFamily::integer);
    return integer_lane<op>(a, b);
  }
}

uint64_t mask_of(const Lanes<int8_t>& signs) {
#if defined(__x86_64__)
  return _mm_movemask_epi8(read<__m128i>(&signs));
#else
  uint64_t mask = 0;
  for (unsigned n = 0; n < lane_count; ++n) mask |= signs.lane[n] & 1 ? 1U << n : 0;
  return mask;
#endif
}

template <Op op, class To, class From>
void uniform(const Step* step, std::byte* slots) {
  const From a = operand<From>(step, slots, 0);
  set_uniform(step, slots, lane_result<op, To>(a, operand<From>(step, slots, 1), operand<From>(step, slots, 2)));
}

template <Op op, class To, class From>
void varying(const Step* step, std::byte* slots) {
  constexpr bool is_mask = std::is_same_v<To, bool>;
  const auto* a = reinterpret_cast<const From*>(slots + step->operands[0]);
  const auto* b = reinterpret_cast<const From*>(slots + step->operands[1]);
  const auto* c = reinterpret_cast<const From*>(slots + step->operands[2]);
  Lanes<std::conditional_t<is_mask, int8_t, To>> result;
  for (unsigned n = 0; n < lane_count; ++n) {
    const To value = lane_result<op, To>(a[n], b[n], c[n]);
    if constexpr (is_mask) {
      result.lane[n] = value ? -1 : 0;
    } else {
      result.lane[n] = value;
    }
  }
  if constexpr (is_mask) {
    write(slots + step->result, mask_of(result));
  } else {
    write(slots + step->result, result);
  }
}

template <class T>
void select_lanes(const Step* step, std::byte* slots) {
  using Bits = std::conditional_t<sizeof(T) == 1, uint16_t, T>;
  const auto mask = operand<Bits>(step, slots, 0);
  const auto a = operand<Lanes<T>>(step, slots, 1);
  const auto b = operand<Lanes<T>>(step, slots, 2);
  static constexpr Bits bits[] = {1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
  Lanes<T> result;
  for (unsigned n = 0; n < lane_count; ++n) result.lane[n] = (mask & bits[n]) == 0 ? b.lane[n] : a.lane[n];
  write(slots + step->result, result);
}

void select_uniform(const Step* step, std::byte* slots) {
  set_uniform(step, slots, operand<uint64_t>(step, slots, operand<uint16_t>(step, slots, 0) ? 1 : 2));
}

void select_masks(const Step* step, std::byte* slots) {
  const auto mask = operand<uint64_t>(step, slots, 0);
  set_uniform(step, slots, (operand<uint64_t>(step, slots, 1) & mask) | (operand<uint64_t>(step, slots, 2) & ~mask));
}

void equal_masks(const Step* step, std::byte* slots) {
  set_uniform(step, slots, operand<uint64_t>(step, slots, 0) ^ operand<uint64_t>(step, slots, 1) ^ all_lanes);
}

// For what this instruction set has no instruction for, and for rare conversions.
void by_reference(const Step* step, std::byte* slots) {
  leave_vector_code();
  const Shape& shape = step->shape;
  const unsigned from_bytes = ir::byte_size(shape.operand_type);
  const unsigned to_bytes = shape.varying ? ir::byte_size(shape.type) : sizeof(uint64_t);
  const unsigned count = shape.varying ? lane_count : 1;
  std::byte result[lane_count * sizeof(uint64_t)];
  for (size_t n = 0; n < count; ++n) {
    uint64_t in[3] = {};
    for (unsigned i = 0; i < 3; ++i) std::memcpy(&in[i], slots + step->operands[i] + n * from_bytes, from_bytes);
    const uint64_t value = ir::evaluate(shape.op, shape.type, shape.operand_type, in[0], in[1], in[2]);
    std::memcpy(result + n * to_bytes, &value, to_bytes);
  }
  std::memcpy(slots + step->result, result, size_t{count} * to_bytes);
}

#ifdef RETRIEVER_HAS_AVX2
void widen_halves(const Step* step, std::byte* slots) {
  const __m256 low = _mm256_cvtph_ps(read<__m128i>(slots + step->operands[0]));
  const __m256 high = _mm256_cvtph_ps(read<__m128i>(slots + step->operands[0] + 16));
  write(slots + step->result, low);
  write(slots + step->result + 32, high);
}

void narrow_to_halves(const Step* step, std::byte* slots) {
  const __m128i low = _mm256_cvtps_ph(read<__m256>(slots + step->operands[0]), _MM_FROUND_TO_NEAREST_INT);
  const __m128i high = _mm256_cvtps_ph(read<__m256>(slots + step->operands[0] + 32), _MM_FROUND_TO_NEAREST_INT);
  write(slots + step->result, _mm256_set_m128i(high, low));
}
#endif

template <Op op, class To, class From>
Handler handler_for(const Shape& shape) {
  return shape.varying ? then_next<varying<op, To, From>> : then_next<uniform<op, To, From>>;
}

// The handler of the shape's op, which is one of `ops`.
template <const auto& ops, class To, class From, size_t n = 0>
Handler among(const Shape& shape) {
  if constexpr (n + 1 < std::size(ops)) {
    if (shape.op != ops[n]) return among<ops, To, From, n + 1>(shape);
  }
  return handler_for<ops[n], To, From>(shape);
}

template <class T>
Handler float_handler(const Shape& shape) {
#ifndef RETRIEVER_HAS_AVX2
  if (shape.op == Op::fma) return then_next<by_reference>;
#endif
  return shape.type == Type::boolean ? among<ir::float_comparison_ops, bool, T>(shape)
                                     : among<ir::floating_ops, T, T>(shape);
}

Handler mask_handler(const Shape& shape) {
  switch (shape.op) {
    case Op::bit_and: return then_next<uniform<Op::bit_and, uint64_t, uint64_t>>;
    case Op::bit_or: return then_next<uniform<Op::bit_or, uint64_t, uint64_t>>;
    case Op::bit_xor:
    case Op::ne: return then_next<uniform<Op::bit_xor, uint64_t, uint64_t>>;
    case Op::eq: return then_next<equal_masks>;
    default: return nullptr;
  }
}

// Every conversion is a cast between the right pair of C++ types.
template <class To, class From>
Handler cast(const Shape& shape) {
  return handler_for<Op::truncate, To, From>(shape);
}

template <class From>
Handler integer_cast(const Shape& shape) {
  return by_width(shape.type, [&]<class To>() -> Handler {
    if constexpr (sizeof(To) > sizeof(From)) {
      if (shape.op == Op::sign_extend) return cast<To, std::make_signed_t<From>>(shape);
    }
    return cast<To, From>(shape);
  });
}

Handler half_handler([[maybe_unused]] const Shape& shape) {
#ifdef RETRIEVER_HAS_AVX2
  if (shape.varying) return shape.op == Op::half_to_float ? then_next<widen_halves> : then_next<narrow_to_halves>;
#endif
  return then_next<by_reference>;
}

Handler conversion_handler(const Shape& shape) {
  const auto is = [&](Type to, Type from) { return shape.type == to && shape.operand_type == from; };
  switch (static_cast<ConversionOp>(shape.op)) {
    case ConversionOp::zero_extend:
    case ConversionOp::sign_extend:
    case ConversionOp::truncate:
      return by_width(shape.operand_type, [&]<class From>() { return integer_cast<From>(shape); });
    case ConversionOp::bitcast: break;
    case ConversionOp::float_resize:
      return shape.type == Type::f32 ? cast<float, double>(shape) : cast<double, float>(shape);
    case ConversionOp::signed_to_float:
      if (is(Type::f32, Type::i32)) return cast<float, int32_t>(shape);
      if (is(Type::f64, Type::i32)) return cast<double, int32_t>(shape);
      break;
    case ConversionOp::unsigned_to_float:
      if (is(Type::f32, Type::i32)) return cast<float, uint32_t>(shape);
      break;
    case ConversionOp::float_to_signed:
      if (is(Type::i32, Type::f32)) return cast<int32_t, float>(shape);
      if (is(Type::i32, Type::f64)) return cast<int32_t, double>(shape);
      break;
    case ConversionOp::float_to_unsigned:
      if (is(Type::i32, Type::f32)) return cast<uint32_t, float>(shape);
      break;
    case ConversionOp::half_to_float:
    case ConversionOp::float_to_half: return half_handler(shape);
  }
  return then_next<by_reference>;
}

}  // namespace

Handler element_wise_handler(const Shape& shape) {
  if (ir::family_of(shape.op) == OpFamily::conversion) return conversion_handler(shape);
  if (shape.op == Op::select) {
    if (shape.type == Type::boolean) return then_next<select_masks>;
    if (!shape.varying) return then_next<select_uniform>;
    return by_width(shape.type, []<class T>() -> Handler { return then_next<select_lanes<T>>; });
  }
  if (shape.operand_type == Type::boolean) return mask_handler(shape);
  if (shape.operand_type == Type::f32) return float_handler<float>(shape);
  if (shape.operand_type == Type::f64) return float_handler<double>(shape);
  return by_width(shape.operand_type, [&]<class T>() {
    return shape.type == Type::boolean ? among<ir::integer_comparison_ops, bool, T>(shape)
                                       : among<ir::integer_ops, T, T>(shape);
  });
}

}  // namespace retriever::jit::RETRIEVER_ISA
RETRIEVER_END_ISA
