// Relational and logical instructions.
#include <algorithm>
#include <limits>

#include "spirv/instructions/instructions.hpp"

namespace retriever::spirv {
namespace {

using enum spv::Op;

enum class Operands : uint8_t { booleans, integers, floats };

struct Relation {
  spv::Op op;
  Operands operands;
  ir::Op test;
  bool swapped = false;
  bool negated = false;
};

// An unordered comparison is the negation of the opposite ordered one.
constexpr Relation relations[] = {
    {OpLogicalEqual, Operands::booleans, ir::Op::eq},
    {OpLogicalNotEqual, Operands::booleans, ir::Op::ne},
    {OpLogicalOr, Operands::booleans, ir::Op::bit_or},
    {OpLogicalAnd, Operands::booleans, ir::Op::bit_and},
    {OpIEqual, Operands::integers, ir::Op::eq},
    {OpINotEqual, Operands::integers, ir::Op::ne},
    {OpULessThan, Operands::integers, ir::Op::ult},
    {OpSLessThan, Operands::integers, ir::Op::slt},
    {OpULessThanEqual, Operands::integers, ir::Op::ule},
    {OpSLessThanEqual, Operands::integers, ir::Op::sle},
    {OpUGreaterThan, Operands::integers, ir::Op::ult, true},
    {OpSGreaterThan, Operands::integers, ir::Op::slt, true},
    {OpUGreaterThanEqual, Operands::integers, ir::Op::ule, true},
    {OpSGreaterThanEqual, Operands::integers, ir::Op::sle, true},
    {OpFOrdEqual, Operands::floats, ir::Op::feq},
    {OpFUnordNotEqual, Operands::floats, ir::Op::fne},
    {OpFOrdLessThan, Operands::floats, ir::Op::flt},
    {OpFOrdLessThanEqual, Operands::floats, ir::Op::fle},
    {OpFOrdGreaterThan, Operands::floats, ir::Op::flt, true},
    {OpFOrdGreaterThanEqual, Operands::floats, ir::Op::fle, true},
    {OpFUnordLessThan, Operands::floats, ir::Op::fle, true, true},
    {OpFUnordLessThanEqual, Operands::floats, ir::Op::flt, true, true},
    {OpFUnordGreaterThan, Operands::floats, ir::Op::fle, false, true},
    {OpFUnordGreaterThanEqual, Operands::floats, ir::Op::flt, false, true},
};

Bool relate(Context& context, const Instruction& in, const Relation& relation, uint32_t i) {
  const auto operand = [&](Id id) -> Value {
    if (relation.operands == Operands::booleans) return context.boolean(id, i);
    if (relation.operands == Operands::integers) return context.integer(id, i);
    return context.real(id, i);
  };
  const Bool holds = compare(relation.test, operand(in[relation.swapped]), operand(in[!relation.swapped]));
  return relation.negated ? !holds : holds;
}

Bool reduce(Context& context, const Instruction& in) {
  Bool result = context.boolean(in[0], 0);
  for (uint32_t i = 1; i < context.slots(in[0]).size(); ++i) {
    result = in.op == OpAny ? result | context.boolean(in[0], i) : result & context.boolean(in[0], i);
  }
  return result;
}

}  // namespace

bool emit_comparison(Context& context, const Instruction& in) {
  if (const auto* relation = std::ranges::find(relations, in.op, &Relation::op); relation != std::end(relations)) {
    context.define_each(in, [&](uint32_t i) { return relate(context, in, *relation, i); });
    return true;
  }
  const auto a = [&](uint32_t i) { return context.real(in[0], i); };
  const auto differ = [&](uint32_t i) { return (a(i) < context.real(in[1], i)) | (context.real(in[1], i) < a(i)); };
  switch (in.op) {
    case OpLogicalNot: context.define_each(in, [&](uint32_t i) { return !context.boolean(in[0], i); }); break;
    case OpAny:
    case OpAll: context.define(in, reduce(context, in)); break;
    case OpFOrdNotEqual: context.define_each(in, differ); break;
    case OpFUnordEqual: context.define_each(in, [&](uint32_t i) { return !differ(i); }); break;
    case OpIsNan: context.define_each(in, [&](uint32_t i) { return a(i).is_nan(); }); break;
    case OpIsInf:
      context.define_each(in, [&](uint32_t i) { return abs(a(i)).is(std::numeric_limits<double>::infinity()); });
      break;
    default: return false;
  }
  return true;
}

}  // namespace retriever::spirv
