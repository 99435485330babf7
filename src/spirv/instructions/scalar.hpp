// Arithmetic on IR values whose width is known only when the module is read. A literal takes the other operand's type.
#pragma once

#include "ir/value.hpp"

namespace retriever::spirv {

using ir::Address;
using ir::Bool;
using ir::F32;
using ir::I32;
using ir::U32;
using ir::Value;

// Each refuses operands of different types.
Value apply(ir::Op op, Value a, Value b);
Bool compare(ir::Op op, Value a, Value b);
Value choose(Bool condition, Value a, Value b);

inline Value zero(ir::Type type) { return ir::constant(type, 0); }
// An absent condition holds.
inline Bool both(Bool a, Bool b) { return !a.present() ? b : !b.present() ? a : a & b; }

// An integer of any width. Its operators treat it as unsigned.
struct Int : Value {
  explicit Int(Value value);

  unsigned width() const { return ir::bit_width(type()); }
  Int like(uint64_t literal) const { return Int(ir::constant(type(), literal)); }
  Int with(ir::Op op, Int other) const { return Int(apply(op, *this, other)); }
  Int resize(ir::Type to, bool is_signed = false) const;
  Bool is_negative() const { return compare(ir::Op::slt, *this, like(0)); }

  Int operator+(Int b) const { return with(ir::Op::add, b); }
  Int operator-(Int b) const { return with(ir::Op::sub, b); }
  Int operator*(Int b) const { return with(ir::Op::mul, b); }
  Int operator&(Int b) const { return with(ir::Op::bit_and, b); }
  Int operator|(Int b) const { return with(ir::Op::bit_or, b); }
  Int operator^(Int b) const { return with(ir::Op::bit_xor, b); }
  Int operator<<(Int b) const { return with(ir::Op::shl, b); }
  Int operator>>(Int b) const { return with(ir::Op::lshr, b); }
  Int operator+(uint64_t b) const { return *this + like(b); }
  Int operator-(uint64_t b) const { return *this - like(b); }
  Int operator&(uint64_t b) const { return *this & like(b); }
  Int operator<<(uint64_t b) const { return *this << like(b); }
  Int operator>>(uint64_t b) const { return *this >> like(b); }
  Int operator~() const { return *this ^ like(~uint64_t{0}); }
  Int operator-() const { return like(0) - *this; }
  Bool operator<(Int b) const { return compare(ir::Op::ult, *this, b); }
  Bool is(uint64_t b) const { return compare(ir::Op::eq, *this, like(b)); }
};

// An f32 or an f64.
struct Real : Value {
  explicit Real(Value value);

  Real like(double literal) const;
  Real with(ir::Op op) const { return Real(ir::emit(op, type(), {*this})); }
  Real with(ir::Op op, Real other) const { return Real(apply(op, *this, other)); }
  Int bits(uint8_t flags = 0) const { return Int(ir::bit_cast(*this, ir::integer_type(ir::bit_width(type())), flags)); }
  Real from_bits(Int bits) const { return Real(ir::bit_cast(bits, type())); }
  Bool is_nan() const { return compare(ir::Op::fne, *this, *this); }

  Real operator+(Real b) const { return with(ir::Op::fadd, b); }
  Real operator-(Real b) const { return with(ir::Op::fsub, b); }
  Real operator*(Real b) const { return with(ir::Op::fmul, b); }
  Real operator/(Real b) const { return with(ir::Op::fdiv, b); }
  Real operator+(double b) const { return *this + like(b); }
  Real operator-(double b) const { return *this - like(b); }
  Real operator*(double b) const { return *this * like(b); }
  Real operator-() const { return with(ir::Op::fneg); }
  Bool operator<(Real b) const { return compare(ir::Op::flt, *this, b); }
  Bool operator<(double b) const { return *this < like(b); }
  Bool operator>(double b) const { return like(b) < *this; }
  Bool is(double b) const { return compare(ir::Op::feq, *this, like(b)); }
};

inline Real operator-(double a, Real b) { return b.like(a) - b; }
inline Real operator/(double a, Real b) { return b.like(a) / b; }
inline Real abs(Real x) { return x.with(ir::Op::fabs); }
inline Real sqrt(Real x) { return x.with(ir::Op::sqrt); }
inline Real floor(Real x) { return x.with(ir::Op::floor); }
inline Real trunc(Real x) { return x.with(ir::Op::trunc); }
// These two give b when either is NaN.
inline Real min(Real a, Real b) { return a.with(ir::Op::fmin, b); }
inline Real max(Real a, Real b) { return a.with(ir::Op::fmax, b); }
// These two give the other operand when one is NaN.
Real min_number(Real a, Real b);
Real max_number(Real a, Real b);
Real fma(Real a, Real b, Real c);
Real copy_sign(Real magnitude, Real sign);

inline Int select(Bool condition, Int a, Int b) { return Int(choose(condition, a, b)); }
inline Real select(Bool condition, Real a, Real b) { return Real(choose(condition, a, b)); }

// A half is held as its i16 bits; arithmetic widens it.
Real widen(Value value);
Value narrow(Real value, ir::Type type);

// A signed integer of any width as 32 bits, saturating.
I32 to_i32(Int value);

}  // namespace retriever::spirv
