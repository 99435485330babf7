#include "ir/passes/rewrite.hpp"

#include <utility>

namespace retriever::ir {

Nesting::Nesting(const Function& function)
    : function_(function), parent_(function.size()), end_(function.size()), region_end_(function.size()) {
  end_[no_id] = function.size();
  std::vector<Id> regions;
  Id construct = no_id;
  for (Id id = 1; id < function.size(); ++id) {
    const Op op = function[id].op;
    parent_[id] = construct;
    if (opens_construct(op)) {
      regions.push_back(construct = id);
    } else if (op == Op::begin_else) {
      region_end_[std::exchange(regions.back(), id)] = id;
    } else if (op == Op::end) {
      region_end_[regions.back()] = end_[construct] = id;
      regions.pop_back();
      construct = parent_[construct];
    }
  }
}

Id Nesting::reach(Id definition, Id use) const {
  Id last = use;
  for (Id construct = parent_[use]; construct > definition; construct = parent_[construct]) {
    if (function_[construct].op == Op::loop) last = end_[construct];
  }
  return last;
}

Rewriter::Rewriter(const Function& source) : source_(source), builder_(source.name), copies_(source.size()) {
  builder_.inherit_memory(source);
}

Value Rewriter::operator[](Id id) {
  if (id != no_id && copies_[id] == no_id) {
    // Anything else without a copy stands in code that cannot be reached.
    const bool is_leaf = kind_of(source_[id].op) == OpKind::leaf;
    copies_[id] = is_leaf ? builder_.emit(source_[id]) : builder_.constant(source_[id].type, 0);
  }
  return {copies_[id]};
}

Instruction Rewriter::translate(Id id) {
  Instruction instruction = source_[id];
  for (Id& operand : instruction.operands) {
    if (operand != no_id) operand = (*this)[operand].id;
  }
  return instruction;
}

Function reorder(Function function, std::span<const Id> order) {
  std::vector<Instruction> instructions(1);
  instructions.reserve(order.size() + 1);
  std::vector<Id> copies(function.size());
  for (const bool leaves : {true, false}) {
    for (const Id id : order) {
      if ((kind_of(function[id].op) == OpKind::leaf) != leaves) continue;
      copies[id] = static_cast<Id>(instructions.size());
      for (Id& operand : instructions.emplace_back(function[id]).operands) operand = copies[operand];
    }
  }
  function.instructions = std::move(instructions);
  return function;
}

}  // namespace retriever::ir
