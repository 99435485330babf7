#include "spirv/instructions/scalar.hpp"

#include <limits>

#include "base/error.hpp"

namespace retriever::spirv {
namespace {

ir::Type shared_type(Value a, Value b) {
  const ir::Type type = a.type();
  if (type != b.type()) fail_invalid("operands of types %s and %s", ir::type_name(type), ir::type_name(b.type()));
  return type;
}

}  // namespace

Value apply(ir::Op op, Value a, Value b) { return ir::emit(op, shared_type(a, b), {a, b}); }

Bool compare(ir::Op op, Value a, Value b) {
  shared_type(a, b);
  return Bool(ir::emit(op, ir::Type::boolean, {a, b}));
}

Value choose(Bool condition, Value a, Value b) {
  return ir::emit(ir::Op::select, shared_type(a, b), {condition, a, b});
}

Int::Int(Value value) : Value(value) {
  const ir::Type found = type();
  if (!ir::is_integer(found)) fail_invalid("an integer is needed, not %s", ir::type_name(found));
}

Int Int::resize(ir::Type to, bool is_signed) const {
  if (!ir::is_integer(to)) fail_invalid("an integer type is needed, not %s", ir::type_name(to));
  return to == type() ? *this : Int(ir::convert(*this, is_signed, to, is_signed));
}

Real::Real(Value value) : Value(value) {
  if (!ir::is_float(type())) fail_invalid("a float is needed, not %s", ir::type_name(type()));
}

Real Real::like(double literal) const {
  return type() == ir::Type::f32 ? Real(F32(static_cast<float>(literal))) : Real(ir::F64(literal));
}

Real min_number(Real a, Real b) { return select(b.is_nan(), a, min(a, b)); }
Real max_number(Real a, Real b) { return select(b.is_nan(), a, max(a, b)); }

Real fma(Real a, Real b, Real c) {
  shared_type(a, c);
  return Real(ir::emit(ir::Op::fma, shared_type(a, b), {a, b, c}));
}

Real copy_sign(Real magnitude, Real sign) { return select(sign.bits().is_negative(), -abs(magnitude), abs(magnitude)); }

Real widen(Value value) {
  return value.type() == ir::Type::i16 ? Real(ir::half_to_float(ir::U16(value))) : Real(value);
}

Value narrow(Real value, ir::Type type) {
  return type == ir::Type::i16 && value.type() == ir::Type::f32 ? Value(ir::float_to_half(F32(value))) : value;
}

I32 to_i32(Int value) {
  using Range = std::numeric_limits<int32_t>;
  if (value.width() == 64) value = Int(clamp(ir::I64(value), ir::I64(Range::min()), ir::I64(Range::max())));
  return I32(value.resize(ir::Type::i32, true));
}

}  // namespace retriever::spirv
