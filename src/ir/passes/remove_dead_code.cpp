#include <utility>

#include "ir/passes/rewrite.hpp"
#include "ir/passes/steps.hpp"

namespace retriever::ir {
namespace {

bool is_root(Op op) {
  if (op == Op::variable || op == Op::write_variable) return false;
  return kind_of(op) == OpKind::effect || op == Op::suspend || op == Op::resume;
}

// A loop without a way out stays, so that the code after it stays unreachable.
bool is_endless(const Function& function, const Nesting& nesting, Id loop) {
  for (Id id = loop; id < nesting.end(loop); ++id) {
    if (function[id].op == Op::jump && function[id].operands[0] < loop) return false;
  }
  return true;
}

}  // namespace

Function remove_dead_code(Function function) {
  const Nesting nesting(function);
  // A live variable needs its writes, and a live block its jumps: a linked list for each.
  std::vector<Id> first_user(function.size());
  std::vector<Id> next_user(function.size());
  std::vector<bool> live(function.size());
  std::vector<Id> pending;
  const auto mark = [&](Id id) {
    if (id == no_id || live[id]) return;
    live[id] = true;
    pending.push_back(id);
  };
  for (Id id = 1; id < function.size(); ++id) {
    const Op op = function[id].op;
    if (op == Op::write_variable || op == Op::jump)
      next_user[id] = std::exchange(first_user[function[id].operands[0]], id);
    if (is_root(op) || (op == Op::loop && is_endless(function, nesting, id))) mark(id);
  }
  while (!pending.empty()) {
    const Id id = pending.back();
    pending.pop_back();
    if (kind_of(function[id].op) == OpKind::leaf) continue;
    for (const Id operand : function[id].operands) mark(operand);
    for (Id user = first_user[id]; user != no_id; user = next_user[user]) mark(user);
    mark(nesting.parent(id));
  }

  std::vector<Id> order;
  order.reserve(function.size());
  for (Id id = 1; id < function.size(); ++id) {
    const Op op = function[id].op;
    const Id owner = op == Op::end || op == Op::begin_else ? nesting.parent(id) : id;
    if (!live[owner] || (function[owner].op == Op::block && first_user[owner] == no_id)) continue;
    if (op == Op::end && function[order.back()].op == Op::begin_else) order.pop_back();
    order.push_back(id);
  }
  return reorder(std::move(function), order);
}

}  // namespace retriever::ir
