// Constants and specialisation constants. The builder's folding evaluates OpSpecConstantOp.
#include <algorithm>

#include "spirv/instructions/instructions.hpp"

namespace retriever::spirv {
namespace {

using enum spv::Op;

void define_scalar(Context& context, const Instruction& in, uint64_t bits) {
  const Type& type = context.type(in.type);
  if (type.kind != Type::Kind::scalar) fail_invalid("the type is not a scalar");
  if (const auto id = context.module.decoration(in.result, spv::Decoration::SpecId)) {
    const auto given = context.source.specialization;
    const auto found = std::ranges::find(given, *id, &Specialization::id);
    if (found != given.end()) bits = found->bits;
  }
  context.define(in, ir::constant(type.scalar, type.scalar == ir::Type::boolean ? bits != 0 : bits));
}

void define_zero(Context& context, const Instruction& in) {
  Values values;
  for_each_slot(context.type(in.type), [&](ir::Type type) { values.push_back(zero(type)); });
  context.define(in, values);
}

}  // namespace

bool declare_constant(Context& context, const Instruction& in) {
  switch (in.op) {
    case OpConstantTrue:
    case OpSpecConstantTrue: define_scalar(context, in, 1); break;
    case OpConstantFalse:
    case OpSpecConstantFalse: define_scalar(context, in, 0); break;
    case OpConstant:
    case OpSpecConstant: define_scalar(context, in, in[0] | (in.size() > 1 ? uint64_t{in[1]} << 32 : 0)); break;
    case OpConstantComposite:
    case OpSpecConstantComposite: return emit_composite(context, in.unwrap(OpCompositeConstruct, 0));
    case OpConstantCompositeReplicateEXT:
    case OpSpecConstantCompositeReplicateEXT:
      return emit_composite(context, in.unwrap(OpCompositeConstructReplicateEXT, 0));
    case OpConstantNull:
    case OpUndef: define_zero(context, in); break;
    case OpSpecConstantOp:
      emit_instruction(context, *context.arena.make<Instruction>(in.unwrap(static_cast<spv::Op>(in[0]), 1)));
      break;
    default: return false;
  }
  return true;
}

}  // namespace retriever::spirv
