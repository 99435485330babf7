#include "base/error.hpp"
#include "ir/passes/rewrite.hpp"
#include "ir/passes/steps.hpp"

namespace retriever::ir {
namespace {

bool may_be_varying(const Function& function, const Instruction& instruction, unsigned operand) {
  if (takes_varying(function, instruction, operand)) return true;
  const Op op = instruction.op;
  const bool either = op == Op::select || op == Op::load || op == Op::store || op == Op::atomic ||
                      op == Op::read_variable || op == Op::write_variable;
  return either && operand == 0 && instruction.varying;
}

const char* check_types(const Function& function, const Instruction& instruction) {
  const auto type_of_operand = [&](unsigned n) { return function[instruction.operands[n]].type; };
  const auto absent_or = [&](unsigned n, Type type) {
    return type_of_operand(n) == type || type_of_operand(n) == Type::none;
  };
  if (has_trait(instruction.op, trait::addressed)) {
    if (type_of_operand(0) != Type::i64 || !absent_or(1, Type::i32) || !absent_or(2, Type::boolean)) {
      return "an address is i64, an offset i32 and a predicate boolean";
    }
    if (instruction.type == Type::boolean || type_of_operand(3) == Type::boolean) return "booleans are never in memory";
  }
  if (instruction.op == Op::begin_if && type_of_operand(0) != Type::boolean) return "a condition is boolean";
  if (instruction.op == Op::write_variable && type_of_operand(0) != type_of_operand(2))
    return "a variable has one type";
  return nullptr;
}

const char* check(const Function& function, const Nesting& nesting, Id id) {
  const Instruction& instruction = function[id];
  const Op op = instruction.op;
  if (family_of(op) == OpFamily::source) return "source ops are gone";
  const auto is_leaf = [&](Id at) {
    return kind_of(function[at].op) == OpKind::leaf || function[at].op == Op::variable;
  };
  if (is_leaf(id) && !is_leaf(id - 1)) return "leaves come first";
  if (op == Op::jump) {
    if (function[instruction.operands[0]].op != Op::block || !nesting.contains(instruction.operands[0], id)) {
      return "a jump goes to an enclosing block";
    }
    return function[id + 1].op == Op::end || function[id + 1].op == Op::begin_else ? nullptr : "a jump ends its region";
  }
  for (unsigned n = 0; n < instruction.operands.size(); ++n) {
    const Id operand = instruction.operands[n];
    if (operand == no_id) continue;
    const Id construct = nesting.parent(operand);
    const Id middle = nesting.region_end(construct);
    if (operand >= id || !nesting.contains(construct, id) || (operand < middle && id > middle)) {
      return "a value is defined in the region that uses it or in an enclosing one";
    }
    if (function[operand].varying && !may_be_varying(function, instruction, n)) return "this operand is uniform";
    if (!function[operand].varying && takes_varying(function, instruction, n)) return "this operand is varying";
  }
  return check_types(function, instruction);
}

}  // namespace

void verify_lowered(const Function& function) {
  const Nesting nesting(function);
  for (Id id = 1; id < function.size(); ++id) {
    if (const char* rule = check(function, nesting, id)) {
      fail_internal("%%%u (%s) of %s breaks the rule that %s", id, op_name(function[id].op), function.name.c_str(),
                    rule);
    }
  }
}

}  // namespace retriever::ir
