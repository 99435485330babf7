#include <algorithm>
#include <numeric>
#include <tuple>

#include "ir/passes/optimise.hpp"
#include "ir/passes/rewrite.hpp"

namespace retriever::ir {
namespace {

// A loop that never runs may name a descriptor whose buffer is gone, so of loads only push constants move.
bool may_move(const Function& function, const Instruction& instruction) {
  if (kind_of(instruction.op) == OpKind::element_wise) return true;
  const Instruction& base = function[instruction.operands[0]];
  return instruction.op == Op::load && base.op == Op::input && Port::of(base).kind == PortKind::resources;
}

// The loop that runs the instruction on every iteration that gets as far; no_id if there is none.
Id loop_around(const Function& function, const Nesting& nesting, Id id) {
  Id around = nesting.parent(id);
  while (function[around].op == Op::block) around = nesting.parent(around);
  return function[around].op == Op::loop ? around : no_id;
}

}  // namespace

std::optional<Function> hoist_invariants(const Function& function) {
  const Nesting nesting(function);
  // Across a barrier a value is saved and restored, which costs more than most operations.
  std::vector<bool> suspends(function.size());
  for (Id id = 1; id < function.size(); ++id) {
    if (function[id].op != Op::suspend) continue;
    for (Id around = nesting.parent(id); around != no_id; around = nesting.parent(around)) suspends[around] = true;
  }

  // Each instruction goes before the one at its place.
  std::vector<Id> places(function.size());
  std::iota(places.begin(), places.end(), 0);
  for (Id id = 1; id < function.size(); ++id) {
    if (!may_move(function, function[id])) continue;
    Id latest = 0;
    for (const Id operand : function[id].operands) latest = std::max(latest, places[operand]);
    for (Id loop = loop_around(function, nesting, id); loop != no_id && latest <= loop && !suspends[loop];) {
      places[id] = loop;
      loop = loop_around(function, nesting, loop);
    }
  }
  if (std::ranges::is_sorted(places)) return std::nullopt;

  std::vector<Id> order(function.size() - 1);
  std::iota(order.begin(), order.end(), 1);
  std::ranges::sort(order, {}, [&](Id id) { return std::tuple(places[id], places[id] == id, id); });
  return reorder(function, order);
}

}  // namespace retriever::ir
