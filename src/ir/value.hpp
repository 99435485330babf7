// Values with C++ types and operators, so that a generator reads like the arithmetic that it emits.
#pragma once

#include <bit>
#include <concepts>
#include <initializer_list>
#include <optional>
#include <type_traits>

#include "ir/op.hpp"

namespace retriever::ir {

// A value of the current Builder, of any type. A default one is an absent operand.
struct Value {
  uint32_t id = 0;

  bool present() const { return id != 0; }
  Type type() const;
  std::optional<uint64_t> constant_bits() const;
  // False where it is already known to be the same in all lanes.
  bool may_vary() const;
};

Value emit(Op op, Type type, std::initializer_list<Value> operands = {}, uint64_t immediate = 0, uint8_t flags = 0);
Value constant(Type type, uint64_t bits);

template <class T>
constexpr Type type_of = std::is_same_v<T, bool>     ? Type::boolean
                         : std::is_same_v<T, float>  ? Type::f32
                         : std::is_same_v<T, double> ? Type::f64
                                                     : integer_type(sizeof(T) * 8);

template <class T>
struct Typed;
using Bool = Typed<bool>;
using U8 = Typed<uint8_t>;
using U16 = Typed<uint16_t>;
using U32 = Typed<uint32_t>;
using U64 = Typed<uint64_t>;
using I16 = Typed<int16_t>;
using I32 = Typed<int32_t>;
using I64 = Typed<int64_t>;
using F32 = Typed<float>;
using F64 = Typed<double>;
using Address = U64;

// A literal converts implicitly. Typed<T>(value) only relabels, as from U32 to I32: see convert and bit_cast.
template <class T>
struct Typed : Value {
  using Scalar = T;
  using Condition = std::conditional_t<sizeof(T) != 0, Bool, T>;  // Bool, named late enough to be complete.
  static constexpr Type scalar_type = type_of<T>;

  Typed() = default;
  explicit Typed(Value value) : Value(value) {}
  Typed(T literal) : Value(constant(scalar_type, bits_of(literal))) {}

  static constexpr Op pick(Op for_unsigned, Op for_signed, Op for_float) {
    return std::is_floating_point_v<T> ? for_float : std::is_signed_v<T> ? for_signed : for_unsigned;
  }
  static Typed apply(Op op, std::initializer_list<Value> operands) { return Typed(emit(op, scalar_type, operands)); }
  static Condition compare(Op op, Value a, Value b) { return Condition(emit(op, Type::boolean, {a, b})); }

  friend Typed operator+(Typed a, Typed b) { return apply(pick(Op::add, Op::add, Op::fadd), {a, b}); }
  friend Typed operator-(Typed a, Typed b) { return apply(pick(Op::sub, Op::sub, Op::fsub), {a, b}); }
  friend Typed operator*(Typed a, Typed b) { return apply(pick(Op::mul, Op::mul, Op::fmul), {a, b}); }
  friend Typed operator/(Typed a, Typed b) { return apply(pick(Op::udiv, Op::sdiv, Op::fdiv), {a, b}); }
  friend Typed operator%(Typed a, Typed b) { return apply(std::is_signed_v<T> ? Op::srem : Op::urem, {a, b}); }
  friend Typed operator&(Typed a, Typed b) { return apply(Op::bit_and, {a, b}); }
  friend Typed operator|(Typed a, Typed b) { return apply(Op::bit_or, {a, b}); }
  friend Typed operator^(Typed a, Typed b) { return apply(Op::bit_xor, {a, b}); }
  friend Typed operator<<(Typed a, Typed b) { return apply(Op::shl, {a, b}); }
  friend Typed operator>>(Typed a, Typed b) { return apply(std::is_signed_v<T> ? Op::ashr : Op::lshr, {a, b}); }
  friend Typed operator-(Typed a) { return std::is_floating_point_v<T> ? apply(Op::fneg, {a}) : Typed(T{}) - a; }
  friend Typed operator~(Typed a) { return a ^ Typed(constant(scalar_type, ~uint64_t{0})); }
  friend Condition operator!(Typed a) { return std::is_same_v<T, bool> ? Condition(Value(~a)) : a == Typed(T{}); }

  friend Condition operator==(Typed a, Typed b) { return compare(pick(Op::eq, Op::eq, Op::feq), a, b); }
  friend Condition operator!=(Typed a, Typed b) { return compare(pick(Op::ne, Op::ne, Op::fne), a, b); }
  friend Condition operator<(Typed a, Typed b) { return compare(pick(Op::ult, Op::slt, Op::flt), a, b); }
  friend Condition operator<=(Typed a, Typed b) { return compare(pick(Op::ule, Op::sle, Op::fle), a, b); }
  friend Condition operator>(Typed a, Typed b) { return b < a; }
  friend Condition operator>=(Typed a, Typed b) { return b <= a; }

  // For floats each gives b when either is NaN, so clamp turns a NaN into `low`.
  friend Typed min(Typed a, Typed b) { return apply(pick(Op::umin, Op::smin, Op::fmin), {a, b}); }
  friend Typed max(Typed a, Typed b) { return apply(pick(Op::umax, Op::smax, Op::fmax), {a, b}); }
  friend Typed clamp(Typed x, Typed low, Typed high) { return min(max(x, low), high); }
  friend Typed abs(Typed a) { return std::is_floating_point_v<T> ? apply(Op::fabs, {a}) : max(a, -a); }
  friend Typed select(Condition condition, Typed a, Typed b) { return apply(Op::select, {condition, a, b}); }

  friend Typed fma(Typed a, Typed b, Typed c) { return apply(Op::fma, {a, b, c}); }
  friend Typed sqrt(Typed a) { return apply(Op::sqrt, {a}); }
  friend Typed floor(Typed a) { return apply(Op::floor, {a}); }
  friend Typed ceil(Typed a) { return apply(Op::ceil, {a}); }
  friend Typed trunc(Typed a) { return apply(Op::trunc, {a}); }
  friend Typed round_even(Typed a) { return apply(Op::round_even, {a}); }

  friend Typed mul_high(Typed a, Typed b) { return apply(std::is_signed_v<T> ? Op::smul_high : Op::umul_high, {a, b}); }
  friend Typed count_ones(Typed a) { return apply(Op::count_ones, {a}); }
  friend Typed leading_zeros(Typed a) { return apply(Op::leading_zeros, {a}); }

 private:
  static uint64_t bits_of(T literal) {
    if constexpr (std::is_floating_point_v<T>) {
      return std::bit_cast<std::conditional_t<sizeof(T) == 4, uint32_t, uint64_t>>(literal);
    } else {
      return static_cast<uint64_t>(literal);
    }
  }
};

// Converts the number, as static_cast does, between any two types but booleans. Floats saturate to integers.
Value convert(Value value, bool from_signed, Type type, bool to_signed, uint8_t flags = 0);

template <class To, class From>
To convert(Typed<From> value, uint8_t flags = 0) {
  return To(convert(value, std::is_signed_v<From>, To::scalar_type, std::is_signed_v<typename To::Scalar>, flags));
}

// Keeps the bits. The types have one width, and may be the same.
inline Value bit_cast(Value value, Type type, uint8_t flags = 0) { return emit(Op::bitcast, type, {value}, 0, flags); }

template <class To>
To bit_cast(Value value, uint8_t flags = 0) {
  return To(bit_cast(value, To::scalar_type, flags));
}

inline F32 half_to_float(U16 half) { return F32(emit(Op::half_to_float, Type::f32, {half})); }
inline U16 float_to_half(F32 value, uint8_t flags = 0) {
  return U16(emit(Op::float_to_half, Type::i16, {value}, 0, flags));
}

inline U32 lane_index() { return U32(emit(Op::lane_index, Type::i32)); }
inline Bool active() { return Bool(emit(Op::active, Type::boolean)); }
inline U32 ballot(Bool condition) { return U32(emit(Op::ballot, Type::i32, {condition})); }
inline Bool any(Bool condition) { return ballot(condition) != 0U; }
inline Bool all(Bool condition) { return ballot(!condition) == 0U; }
inline Bool from_bits(U32 bits) { return Bool(emit(Op::from_bits, Type::boolean, {bits})); }

template <std::derived_from<Value> V>
V first(V value) {
  return V(emit(Op::first, value.type(), {value}));
}

template <std::derived_from<Value> V>
V extract(V value, U32 lane) {
  return V(emit(Op::extract, value.type(), {value, lane}));
}

template <std::derived_from<Value> V>
V shuffle(V value, U32 lane, uint8_t flags = 0) {
  return V(emit(Op::shuffle, value.type(), {value, lane}, 0, flags));
}

// Within every quad, lanes 0 to 3 take the values of its lanes a, b, c and d.
template <std::derived_from<Value> V>
V quad_swizzle(V value, unsigned a, unsigned b, unsigned c, unsigned d) {
  const uint64_t quad = a | b << 4 | c << 8 | d << 12;  // Repeated four times below, plus each quad's first lane.
  return V(emit(Op::swizzle, value.type(), {value}, quad * 0x0001000100010001 + 0xCCCC888844440000));
}

}  // namespace retriever::ir
