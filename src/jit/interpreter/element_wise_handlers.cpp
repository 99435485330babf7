// The interpreter's element-wise ops. Each is stated for one lane, and the compiler vectorises the loop around it.
#include <bit>
#include <cmath>
#include <limits>

#include "ir/evaluate.hpp"
#include "jit/interpreter/handler_support.hpp"

RETRIEVER_BEGIN_ISA
namespace retriever::jit::RETRIEVER_ISA {
namespace {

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
T integer_lane(T a, T b) {
  using Signed = std::make_signed_t<T>;
  using Wide = std::conditional_t<sizeof(T) == 8, __uint128_t, std::conditional_t<sizeof(T) == 4, uint64_t, uint32_t>>;
  constexpr unsigned width = sizeof(T) * 8;
  switch (op) {
    case Op::add: return a + b;
    case Op::sub: return a - b;
    case Op::mul: return Wide{a} * b;
    case Op::umul_high: return Wide{a} * b >> width;
    case Op::smul_high: return Wide(Signed(a)) * Wide(Signed(b)) >> width;
    case Op::umin: return a < b ? a : b;
    case Op::umax: return a > b ? a : b;
    case Op::smin: return Signed(a) < Signed(b) ? a : b;
    case Op::smax: return Signed(a) > Signed(b) ? a : b;
    case Op::bit_and: return a & b;
    case Op::bit_or: return a | b;
    case Op::bit_xor: return a ^ b;
    case Op::shl: return a << (b & (width - 1));
    case Op::lshr: return a >> (b & (width - 1));
    case Op::ashr: return Signed(a) >> (b & (width - 1));
    case Op::count_ones: return std::popcount(a);
    case Op::leading_zeros: return std::countl_zero(a);
    default: return divide<op>(a, b);
  }
}

template <Op op, class T>
T float_lane(T a, T b, T c) {
  switch (op) {
    case Op::fadd: return a + b;
    case Op::fsub: return a - b;
    case Op::fmul: return a * b;
    case Op::fdiv: return a / b;
    case Op::fma: return std::fma(a, b, c);
    case Op::sqrt: return std::sqrt(a);
    case Op::fmin: return a < b ? a : b;
    case Op::fmax: return a > b ? a : b;
    case Op::fneg: return -a;
    case Op::fabs: return std::fabs(a);
    case Op::floor: return std::floor(a);
    case Op::ceil: return std::ceil(a);
    case Op::trunc: return std::trunc(a);
    default: return std::nearbyint(a);
  }
}

template <Op op, class T>
bool compare_lane(T a, T b) {
  if constexpr (op == Op::slt || op == Op::sle) {
    using Signed = std::make_signed_t<T>;
    return op == Op::slt ? Signed(a) < Signed(b) : Signed(a) <= Signed(b);
  }
  if (op == Op::eq || op == Op::feq) return a == b;
  if (op == Op::ne || op == Op::fne) return a != b;
  return op == Op::ult || op == Op::flt ? a < b : a <= b;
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
  if constexpr (op > Op::select) {
    return convert_lane<To>(a);
  } else if constexpr (op >= Op::eq) {
    return compare_lane<op>(a, b);
  } else if constexpr (op >= Op::fadd) {
    return float_lane<op>(a, b, c);
  } else {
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

// The handler of the shape's op, which is one of `first` to `last`.
template <Op first, Op last, class To, class From>
Handler among(const Shape& shape) {
  if constexpr (first != last) {
    if (shape.op != first) return among<static_cast<Op>(static_cast<int>(first) + 1), last, To, From>(shape);
  }
  return handler_for<first, To, From>(shape);
}

template <class T>
Handler float_handler(const Shape& shape) {
#ifndef RETRIEVER_HAS_AVX2
  if (shape.op == Op::fma) return then_next<by_reference>;
#endif
  return shape.op >= Op::feq ? among<Op::feq, Op::fle, bool, T>(shape) : among<Op::fadd, Op::round_even, T, T>(shape);
}

Handler mask_handler(const Shape& shape) {
  switch (shape.op) {
    case Op::bit_and: return then_next<uniform<Op::bit_and, uint64_t, uint64_t>>;
    case Op::bit_or: return then_next<uniform<Op::bit_or, uint64_t, uint64_t>>;
    case Op::eq: return then_next<equal_masks>;
    default: return then_next<uniform<Op::bit_xor, uint64_t, uint64_t>>;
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

Handler conversion_handler(const Shape& shape) {
  if (shape.op <= Op::truncate) {
    return by_width(shape.operand_type, [&]<class From>() { return integer_cast<From>(shape); });
  }
  if (shape.op == Op::float_resize) {
    return shape.type == Type::f32 ? cast<float, double>(shape) : cast<double, float>(shape);
  }
  if (shape.type == Type::f32 && shape.operand_type == Type::i32) {
    return shape.op == Op::signed_to_float ? cast<float, int32_t>(shape) : cast<float, uint32_t>(shape);
  }
  if (shape.type == Type::i32 && shape.operand_type == Type::f32) {
    return shape.op == Op::float_to_signed ? cast<int32_t, float>(shape) : cast<uint32_t, float>(shape);
  }
  if (shape.op == Op::signed_to_float && shape.operand_type == Type::i32) return cast<double, int32_t>(shape);
  if (shape.op == Op::float_to_signed && shape.type == Type::i32) return cast<int32_t, double>(shape);
#ifdef RETRIEVER_HAS_AVX2
  if (shape.varying && shape.op == Op::half_to_float) return then_next<widen_halves>;
  if (shape.varying && shape.op == Op::float_to_half) return then_next<narrow_to_halves>;
#endif
  return then_next<by_reference>;
}

}  // namespace

Handler element_wise_handler(const Shape& shape) {
  if (shape.op > Op::select) return conversion_handler(shape);
  if (shape.op == Op::select) {
    if (shape.type == Type::boolean) return then_next<select_masks>;
    if (!shape.varying) return then_next<select_uniform>;
    return by_width(shape.type, []<class T>() -> Handler { return then_next<select_lanes<T>>; });
  }
  if (shape.operand_type == Type::boolean) return mask_handler(shape);
  if (shape.operand_type == Type::f32) return float_handler<float>(shape);
  if (shape.operand_type == Type::f64) return float_handler<double>(shape);
  return by_width(shape.operand_type, [&]<class T>() {
    return shape.op >= Op::eq ? among<Op::eq, Op::sle, bool, T>(shape) : among<Op::add, Op::leading_zeros, T, T>(shape);
  });
}

}  // namespace retriever::jit::RETRIEVER_ISA
RETRIEVER_END_ISA
