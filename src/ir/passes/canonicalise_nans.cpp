#include <algorithm>

#include "ir/evaluate.hpp"
#include "ir/passes/rewrite.hpp"
#include "ir/passes/steps.hpp"

namespace retriever::ir {
namespace {

bool shows_bits(const Instruction& instruction) {
  const Op op = instruction.op;
  return op == Op::bitcast || op == Op::store || op == Op::store_strided;
}

// By instruction: whether the bits of its float result can be seen. Ops that move floats pass that to their operands.
// A half is an integer to every op but half_to_float, so any other that uses one may show it.
std::vector<bool> find_visible(const Function& function) {
  std::vector<bool> visible(function.size());
  for (bool again = true; again;) {
    again = false;
    for (Id id = function.size() - 1; id > 0; --id) {
      const Instruction& instruction = function[id];
      const bool passes_on = visible[instruction.op == Op::write_variable ? instruction.operands[0] : id];
      const bool shows = shows_bits(instruction) || (passes_on && !has_trait(instruction.op, trait::open_nan));
      for (const Id operand : instruction.operands) {
        if (function[operand].op == Op::float_to_half && (instruction.op != Op::half_to_float || visible[id]))
          visible[operand] = true;
        if (!shows || instruction.flags & flag::hides_nan) continue;
        if (visible[operand] || !is_float(function[operand].type)) continue;
        visible[operand] = true;
        again |= (function[operand].flags & flag::carried) != 0;
      }
    }
  }
  return visible;
}

}  // namespace

Function canonicalise_nans(Function source) {
  const std::vector<bool> visible = find_visible(source);
  const auto needs_it = [&](Id id) { return visible[id] && has_trait(source[id].op, trait::open_nan); };
  Id first = 1;
  while (first < source.size() && !needs_it(first)) ++first;
  if (first == source.size()) return source;

  Rewriter rewriter(source);
  for (Id id = 1; id < source.size(); ++id) {
    const Value value = rewriter.copy(id);
    if (!needs_it(id)) continue;
    const Type type = value.type();
    const Value is_nan = emit(Op::fne, Type::boolean, {value, value});
    rewriter.set(id, emit(Op::select, type, {is_nan, constant(type, canonical_nan(type)), value}));
  }
  return rewriter.finish();
}

}  // namespace retriever::ir
