// The families of instructions. Each function emits one that belongs to its family, and says whether it did.
#pragma once

#include "spirv/context.hpp"

namespace retriever::spirv {

// Any instruction that is not control flow. Throws for one that no family knows.
void emit_instruction(Context& context, const Instruction& in);

bool declare_type(Context& context, const Instruction& in);
bool declare_constant(Context& context, const Instruction& in);

bool emit_memory(Context& context, const Instruction& in);
bool emit_composite(Context& context, const Instruction& in);
bool emit_float(Context& context, const Instruction& in);
bool emit_integer(Context& context, const Instruction& in);
bool emit_comparison(Context& context, const Instruction& in);
bool emit_conversion(Context& context, const Instruction& in);
bool emit_linear_algebra(Context& context, const Instruction& in);
bool emit_image(Context& context, const Instruction& in);
bool emit_atomic(Context& context, const Instruction& in);
bool emit_subgroup(Context& context, const Instruction& in);

// GLSL.std.450: `in` holds the extended instruction's own operands.
bool emit_glsl_scalar(Context& context, uint32_t number, const Instruction& in);
bool emit_glsl_geometry(Context& context, uint32_t number, const Instruction& in);
bool emit_glsl_packing(Context& context, uint32_t number, const Instruction& in);
bool emit_glsl_interpolation(Context& context, uint32_t number, const Instruction& in);

}  // namespace retriever::spirv
