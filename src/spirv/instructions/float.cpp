// Floating-point arithmetic, the fusing of multiplications with additions, and derivatives.
#include "spirv/instructions/instructions.hpp"

namespace retriever::spirv {
namespace {

using enum spv::Op;

// Fusing depends on the expression alone. An invariant output must also survive a different choice of temporaries in
// another shader, so there separate instructions stay separate.
bool may_fuse(const Context& context, const Instruction& in) {
  return !context.has_invariant_output && !context.type(in.type).is_half() && context.may_contract(in);
}

void multiply(Context& context, const Instruction& in) {
  context.define_each(in, [&](uint32_t i) { return context.real(in[0], i) * context.real(in[1], i); });
  if (!may_fuse(context, in)) return;
  Object product = context.object(in.result);
  product.product = &in;
  context.define(in.result, product);
}

void add(Context& context, const Instruction& in) {
  const bool fuses = may_fuse(context, in);
  const Instruction* left = fuses ? context.object(in[0]).product : nullptr;
  const Instruction* right = fuses ? context.object(in[1]).product : nullptr;
  const auto signed_term = [&](Real x) { return in.op == OpFSub ? -x : x; };
  context.define_each(in, [&](uint32_t i) {
    const Real a = context.real(in[0], i);
    const Real b = context.real(in[1], i);
    if (right != nullptr) return fma(context.real((*right)[0], i), signed_term(context.real((*right)[1], i)), a);
    if (left != nullptr) return fma(context.real((*left)[0], i), context.real((*left)[1], i), signed_term(b));
    return in.op == OpFSub ? a - b : a + b;
  });
}

Real difference_x(Real x, bool is_fine) {
  return is_fine ? ir::quad_swizzle(x, 1, 1, 3, 3) - ir::quad_swizzle(x, 0, 0, 2, 2)
                 : ir::quad_swizzle(x, 1, 1, 1, 1) - ir::quad_swizzle(x, 0, 0, 0, 0);
}

Real difference_y(Real x, bool is_fine) {
  return is_fine ? ir::quad_swizzle(x, 2, 3, 2, 3) - ir::quad_swizzle(x, 0, 1, 0, 1)
                 : ir::quad_swizzle(x, 2, 2, 2, 2) - ir::quad_swizzle(x, 0, 0, 0, 0);
}

Real width(Real x, bool is_fine) { return abs(difference_x(x, is_fine)) + abs(difference_y(x, is_fine)); }

}  // namespace

bool emit_float(Context& context, const Instruction& in) {
  const auto binary = [&](Real (*make)(Real, Real)) {
    context.define_each(in, [&](uint32_t i) { return make(context.real(in[0], i), context.real(in[1], i)); });
  };
  const auto derivative = [&](Real (*make)(Real, bool), bool is_fine) {
    context.define_each(in, [&](uint32_t i) { return make(context.real(in[0], i), is_fine); });
  };
  switch (in.op) {
    case OpFNegate: context.define_each(in, [&](uint32_t i) { return -context.real(in[0], i); }); break;
    case OpFAdd:
    case OpFSub: add(context, in); break;
    case OpFMul:
    case OpVectorTimesScalar:
    case OpMatrixTimesScalar: multiply(context, in); break;
    case OpFDiv: binary([](Real x, Real y) { return x / y; }); break;
    case OpFRem: binary([](Real x, Real y) { return x - y * trunc(x / y); }); break;
    case OpFMod: binary([](Real x, Real y) { return x - y * floor(x / y); }); break;
    case OpDPdx:
    case OpDPdxFine: derivative(difference_x, true); break;
    case OpDPdy:
    case OpDPdyFine: derivative(difference_y, true); break;
    case OpFwidth:
    case OpFwidthFine: derivative(width, true); break;
    case OpDPdxCoarse: derivative(difference_x, false); break;
    case OpDPdyCoarse: derivative(difference_y, false); break;
    case OpFwidthCoarse: derivative(width, false); break;
    default: return false;
  }
  return true;
}

}  // namespace retriever::spirv
