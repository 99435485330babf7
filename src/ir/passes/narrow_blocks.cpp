#include <algorithm>
#include <numeric>
#include <tuple>

#include "ir/passes/optimise.hpp"
#include "ir/passes/rewrite.hpp"

namespace retriever::ir {

std::optional<Function> narrow_blocks(const Function& function) {
  const Nesting nesting(function);
  // Each instruction goes before the one at its place. That of a block is the part of it that holds its first jump.
  std::vector<Id> places(function.size());
  std::iota(places.begin(), places.end(), 0);
  for (Id id = function.size() - 1; id > 0; --id) {
    if (function[id].op != Op::jump) continue;
    const Id block = function[id].operands[0];
    Id part = id;
    while (nesting.parent(part) != block) part = nesting.parent(part);
    places[block] = part;
  }
  // An inner block that has moved takes along the blocks that start with it. One that holds a jump to an outer block
  // before its own first has left that jump behind, so the outer one stays.
  for (Id id = function.size() - 1; id > 0; --id) {
    if (function[id].op != Op::block || function[places[id]].op != Op::block || places[id] == id) continue;
    const Id inner = places[id];
    const auto leaves = [&](const Instruction& other) { return other.op == Op::jump && other.operands[0] == id; };
    const auto first = function.instructions.begin();
    if (std::none_of(first + inner, first + places[inner], leaves)) places[id] = places[inner];
  }
  std::vector<Id> order(function.size() - 1);
  std::iota(order.begin(), order.end(), 1);
  std::ranges::sort(order, {}, [&](Id id) { return std::tuple(places[id], id); });
  if (std::ranges::is_sorted(order)) return std::nullopt;
  return reorder(function, order);
}

}  // namespace retriever::ir
