#include <map>
#include <utility>

#include "ir/control.hpp"
#include "ir/passes/rewrite.hpp"
#include "ir/passes/steps.hpp"

namespace retriever::ir {
namespace {

// The outermost construct that holds the value and not its user, if any.
Id construct_left(const Function& function, const Nesting& nesting, Id value, Id user) {
  const Op op = function[value].op;
  if (kind_of(op) == OpKind::leaf || op == Op::variable || op == Op::block) return no_id;
  Id left = no_id;
  for (Id around = nesting.parent(value); !nesting.contains(around, user); around = nesting.parent(around))
    left = around;
  return left;
}

}  // namespace

Function close_regions(Function source) {
  const Nesting nesting(source);
  struct Escape {
    Value variable;
    Value after;
  };
  std::map<std::pair<Id, Id>, Escape> escapes;  // By construct and value.
  std::vector<bool> escapes_at_all(source.size());
  for (Id id = 1; id < source.size(); ++id) {
    for (const Id operand : source[id].operands) {
      if (const Id construct = construct_left(source, nesting, operand, id)) {
        escapes[{construct, operand}];
        escapes_at_all[operand] = true;
      }
    }
  }
  if (escapes.empty()) return source;

  Rewriter rewriter(source);
  const auto for_escapes_of = [&](Id construct, auto action) {
    for (auto it = escapes.lower_bound({construct, 0}); it != escapes.end() && it->first.first == construct; ++it) {
      action(source[it->first.second].type, it->second);
    }
  };
  for (Id id = 1; id < source.size(); ++id) {
    if (opens_construct(source[id].op)) {
      for_escapes_of(
          id, [](Type type, Escape& escape) { escape.variable = emit(Op::variable, type, {}, 1, flag::escaped); });
    }
    Instruction instruction = rewriter.translate(id);
    for (size_t n = 0; n < instruction.operands.size(); ++n) {
      const Id operand = source[id].operands[n];
      if (!escapes_at_all[operand]) continue;
      if (const Id construct = construct_left(source, nesting, operand, id)) {
        instruction.operands[n] = escapes[{construct, operand}].after.id;
      }
    }
    const Value value = rewriter.emit(id, instruction);
    for (Id around = nesting.parent(id); escapes_at_all[id] && around != no_id; around = nesting.parent(around)) {
      if (const auto found = escapes.find({around, id}); found != escapes.end()) {
        write_variable(found->second.variable, {}, value);
      }
    }
    if (source[id].op == Op::end) {
      for_escapes_of(nesting.parent(id),
                     [](Type type, Escape& escape) { escape.after = read_variable(escape.variable, type); });
    }
  }
  return rewriter.finish();
}

}  // namespace retriever::ir
