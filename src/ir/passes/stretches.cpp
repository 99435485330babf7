#include "ir/passes/stretches.hpp"

#include <algorithm>

namespace retriever::ir {
namespace {

// In cycles. A stretch ends where it leaves the fewest values, while its longest chain is between these two.
constexpr uint32_t shortest_chain = 42;
constexpr uint32_t longest_chain = 80;

// About right for the processors of today.
uint32_t latency_of(const Instruction& instruction) {
  const Op op = instruction.op;
  if (op == Op::fdiv || op == Op::sqrt || has_trait(op, trait::divides)) return 14;
  if (op == Op::load) return instruction.varying ? 35 : 5;
  if (op == Op::call) return 50;
  if (family_of(op) == OpFamily::memory || op == Op::extract || op == Op::ballot) return 8;
  if (op == Op::bitcast || family_of(op) == OpFamily::variable || kind_of(op) == OpKind::control) return 0;
  if (!instruction.varying) return 1;
  return has_trait(op, trait::open_nan) || family_of(op) == OpFamily::conversion || kind_of(op) == OpKind::cross_lane
             ? 4
             : 2;
}

// By instruction: whether something that is in the frame before it is used at it or later.
std::vector<bool> find_frame_in_use(const Function& function, const Nesting& nesting) {
  std::vector<Id> owners(function.size());
  std::vector<Stretch> uses(function.size());
  for (Id id = 1; id < function.size(); ++id) {
    if (function[id].op == Op::frame) owners[id] = id;
    for (const Id operand : function[id].operands) {
      const Id owner = owners[operand];
      if (owner == no_id) continue;
      if (uses[owner].first == no_id) uses[owner].first = id;
      uses[owner].end = std::max(uses[owner].end, nesting.reach(uses[owner].first, id) + 1);
      if (kind_of(function[id].op) == OpKind::element_wise) owners[id] = owner;
    }
  }
  std::vector<bool> is_in_use(function.size());
  for (const auto& [first, end] : uses) {
    if (first != no_id) std::fill(is_in_use.begin() + first + 1, is_in_use.begin() + end, true);
  }
  return is_in_use;
}

class Cutter {
 public:
  Cutter(const Function& function, const Nesting& nesting, const Supplies& supplies)
      : function_(function),
        supplies_(supplies),
        is_frame_in_use_(find_frame_in_use(function, nesting)),
        last_uses_(function.size()),
        chains_(function.size()),
        deaths_(function.size()) {
    for (Id id = 1; id < function.size(); ++id) {
      for (const Id operand : function[id].operands) last_uses_[operand] = id;
    }
  }

  std::optional<std::vector<Stretch>> run() {
    std::vector<Stretch> stretches;
    for (Id id = 1; id < function_.size(); ++id) {
      if (is_shared_control(id) && is_frame_in_use_[id]) return {};
      if (supplies_.of[id] != Supply::own) continue;
      stretches.push_back({id, end_of_stretch(id)});
      id = stretches.back().end - 1;
    }
    return stretches;
  }

 private:
  // Of the values of the stretch that begins at `first`.
  struct Deaths {
    Id first = no_id;
    int count = 0;
  };

  bool is_shared_control(Id id) const {
    return kind_of(function_[id].op) == OpKind::control && supplies_.of[id] == Supply::shared;
  }

  // Loads of adjacent bytes become one.
  bool continues_access(Id id) const {
    const Instruction& load = function_[id];
    return load.op == Op::load && function_[id - 1].op == Op::load && load.operands == function_[id - 1].operands;
  }

  Id end_of_stretch(Id first) {
    Id best = no_id;
    int best_count = 0;
    int live_count = 0;
    uint32_t longest = 0;
    Id id = first;
    for (; id < function_.size() && !is_shared_control(id); ++id) {
      const bool may_cut = !supplies_.is_enclosed[id] && !is_frame_in_use_[id] && !continues_access(id);
      if (may_cut && longest >= shortest_chain && (best == no_id || live_count <= best_count)) {
        best = id;
        best_count = live_count;
      }
      if (longest > longest_chain && best != no_id) return best;
      if (deaths_[id].first == first) live_count -= deaths_[id].count;
      if (supplies_.of[id] != Supply::own) continue;
      longest = std::max(longest, extend_chain(id, first));
      if (supplies_.is_enclosed[id] || last_uses_[id] == no_id) continue;
      // A variable that is cut in two is stored at each write.
      const int weight = function_[id].op == Op::variable ? 3 : 1;
      live_count += weight;
      Deaths& deaths = deaths_[last_uses_[id]];
      deaths = {first, weight + (deaths.first == first ? deaths.count : 0)};
    }
    return id;
  }

  uint32_t extend_chain(Id id, Id first) {
    const Instruction& instruction = function_[id];
    uint32_t chain = 0;
    for (const Id operand : instruction.operands) chain = std::max(chain, operand >= first ? chains_[operand] : 0);
    chain += latency_of(instruction);
    return chains_[instruction.op == Op::write_variable ? instruction.operands[0] : id] = chain;
  }

  const Function& function_;
  const Supplies& supplies_;
  const std::vector<bool> is_frame_in_use_;
  std::vector<Id> last_uses_;
  std::vector<uint32_t> chains_;
  std::vector<Deaths> deaths_;
};

}  // namespace

std::optional<std::vector<Stretch>> choose_stretches(const Function& function, const Nesting& nesting,
                                                     const Supplies& supplies) {
  return Cutter(function, nesting, supplies).run();
}

}  // namespace retriever::ir
