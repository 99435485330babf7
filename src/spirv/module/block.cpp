#include "spirv/module/block.hpp"

#include <unordered_map>
#include <unordered_set>

#include "base/error.hpp"

namespace retriever::spirv {
namespace {

using enum spv::Op;
using CaseIndices = std::unordered_map<Id, size_t>;

constexpr size_t no_case = ~size_t{0};

bool is_terminator(spv::Op op) { return (op >= OpBranch && op <= OpUnreachable) || op == OpTerminateInvocation; }

void for_each_literal(const Module& module, const Instruction& in, FunctionRef<void(uint64_t, Id)> visit) {
  const bool is_wide = module.definition(module.definition(in[0]).type)[0] == 64;
  for (uint32_t i = 2; i < in.size(); i += 2 + is_wide)
    visit(in[i] | (is_wide ? uint64_t{in[i + 1]} << 32 : 0), in[i + 1 + is_wide]);
}

// A branch to another case stands outside every construct nested in this one, so the search steps over those.
size_t find_fall_through(const Module& module, Id start, const CaseIndices& cases, FunctionRef<bool(Id)> is_exit) {
  std::unordered_set<Id> seen;
  std::vector<Id> pending{start};
  while (!pending.empty()) {
    const Id label = pending.back();
    pending.pop_back();
    if (is_exit(label) || !seen.insert(label).second) continue;
    if (const auto found = cases.find(label); found != cases.end() && label != start) return found->second;
    const Block block(module, label);
    const Instruction& branch = *block.terminator;
    if (block.merge != nullptr) pending.push_back((*block.merge)[0]);
    if (branch.op == OpBranch) pending.push_back(branch[0]);
    if (branch.op == OpBranchConditional) pending.insert(pending.end(), {branch[1], branch[2]});
  }
  return no_case;
}

}  // namespace

Block::Block(const Module& module, Id id) : label(id) {
  const Instruction* first = &module.definition(id);
  if (first->op != OpLabel) fail_invalid("%%%u is not a label", id);
  const Instruction* last = ++first;
  for (; !is_terminator(last->op); ++last) {
    if (last->op == OpLabel || last == &module.instructions().back()) fail_invalid("block %%%u has no end", id);
    if (last->op == OpLoopMerge || last->op == OpSelectionMerge) merge = last;
  }
  terminator = last;
  body = {first, merge != nullptr ? merge : last};
}

std::vector<Case> order_cases(const Module& module, const Instruction& in, FunctionRef<bool(Id)> is_exit) {
  std::vector<Case> cases{{.target = in[1], .is_default = true}};
  CaseIndices indices{{in[1], 0}};
  for_each_literal(module, in, [&](uint64_t literal, Id target) {
    const auto [entry, is_new] = indices.emplace(target, cases.size());
    if (is_new) cases.push_back({.target = target});
    cases[entry->second].literals.push_back(literal);
  });
  std::vector<size_t> next(cases.size());
  std::vector<bool> is_fallen_into(cases.size());
  for (size_t i = 0; i < cases.size(); ++i) {
    next[i] = find_fall_through(module, cases[i].target, indices, is_exit);
    if (next[i] == no_case) continue;
    if (is_fallen_into[next[i]]) fail_invalid("two cases fall through to %%%u", cases[next[i]].target);
    cases[i].falls_through = is_fallen_into[next[i]] = true;
  }
  std::vector<Case> ordered;
  for (size_t head = 0; head < cases.size(); ++head) {
    for (size_t i = is_fallen_into[head] ? no_case : head; i != no_case; i = next[i]) ordered.push_back(cases[i]);
  }
  if (ordered.size() != cases.size()) fail_invalid("cases fall through in a circle");
  return ordered;
}

}  // namespace retriever::spirv
