// The reference meaning of the element-wise ops, on one lane. Constant folding uses it, and back ends are tested on it.
#pragma once

#include "ir/op.hpp"

namespace retriever::ir {

// Operands and the result are bit patterns, zero-extended. `operand_type` is that of the first operand. A computed
// NaN is canonical_nan. The caller holds a FloatMode.
uint64_t evaluate(Op op, Type type, Type operand_type, uint64_t a, uint64_t b = 0, uint64_t c = 0);

constexpr uint64_t canonical_nan(Type type) { return type == Type::f32 ? 0x7FC00000 : 0x7FF8000000000000; }

float half_to_float(uint16_t half);
uint16_t float_to_half(float value);

}  // namespace retriever::ir
