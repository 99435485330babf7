#include <algorithm>
#include <tuple>
#include <utility>

#include "ir/control.hpp"
#include "ir/passes/rewrite.hpp"
#include "ir/passes/steps.hpp"

namespace retriever::ir {
namespace {

// A branch with at most this many instructions, all element-wise, becomes selects.
constexpr unsigned max_speculated = 12;

bool accesses_variable(const Instruction& instruction) {
  return instruction.op == Op::read_variable || instruction.op == Op::write_variable;
}

// By instruction: whether it is a variable with a slot that is not a constant.
std::vector<bool> find_arrays(const Function& function) {
  std::vector<bool> is_array(function.size());
  for (const Instruction& instruction : function.instructions) {
    // An absent slot is instruction 0, which is the constant 0.
    if (accesses_variable(instruction) && function[instruction.operands[1]].op != Op::constant) {
      is_array[instruction.operands[0]] = true;
    }
  }
  return is_array;
}

class Promotion {
 public:
  explicit Promotion(const Function& source)
      : source_(source), nesting_(source), rewriter_(source), is_array_(find_arrays(source)), slot_of_(source.size()) {
    find_slots();
  }

  Function run(bool& again) {
    for (Id id = 1; id < source_.size();) id = visit(id);
    Function function = rewriter_.finish();
    const std::vector<bool> still_array = find_arrays(function);
    again = dropped_loop_ || std::ranges::any_of(arrays_, [&](Id variable) { return !still_array[variable]; });
    const std::vector<Id> order = final_order(function.size());
    return reorder(std::move(function), order);
  }

 private:
  struct Slot {
    Id variable;
    uint64_t index;
    Type type;
    Id last_read = 0;

    auto key() const { return std::tuple(variable, index, type); }
  };
  using State = std::vector<Id>;  // Each slot's new value; no_id is zero.
  struct Edge {
    Id before;  // The new instruction before which this way leaves.
    State state;
  };
  struct Construct {
    Id source;
    Id opener = no_id;  // Absent for a branch on a constant.
    Id else_marker = no_id;
    State entry;
    std::vector<Edge> edges;
    std::vector<std::pair<uint32_t, Value>> carried;
  };

  Slot slot_for(const Instruction& access) const {
    return {access.operands[0], source_[access.operands[1]].immediate,
            access.op == Op::read_variable ? access.type : source_[access.operands[2]].type};
  }
  bool is_promoted(const Instruction& instruction) const {
    return accesses_variable(instruction) && !is_array_[instruction.operands[0]];
  }

  void find_slots() {
    for (const Instruction& instruction : source_.instructions) {
      if (is_promoted(instruction)) slots_.push_back(slot_for(instruction));
    }
    std::ranges::sort(slots_, {}, &Slot::key);
    slots_.erase(std::ranges::unique(slots_, {}, &Slot::key).begin(), slots_.end());
    for (Id id = 1; id < source_.size(); ++id) {
      if (!is_promoted(source_[id])) continue;
      const auto slot = std::ranges::lower_bound(slots_, slot_for(source_[id]).key(), {}, &Slot::key);
      slot_of_[id] = static_cast<uint32_t>(slot - slots_.begin());
      if (source_[id].op == Op::read_variable) {
        slot->last_read = std::max(slot->last_read, nesting_.reach(slot->variable, id));
      }
    }
    state_.resize(slots_.size());
  }

  Value value_of(const State& state, size_t slot) {
    return state[slot] != no_id ? Value{state[slot]} : constant(slots_[slot].type, 0);
  }

  // Returns the next instruction to visit.
  Id visit(Id id) {
    const Instruction& instruction = source_[id];
    switch (instruction.op) {
      case Op::begin_if: return begin_branch(id);
      case Op::begin_else: return begin_other_side(id);
      case Op::block: open_.push_back({.source = id, .opener = rewriter_.copy(id).id}); break;
      case Op::loop: begin_cycle(id); break;
      case Op::end: return close(id);
      case Op::jump: return leave(id);
      case Op::variable: declare(id); break;
      default:
        if (kind_of(instruction.op) == OpKind::leaf) break;
        if (!is_promoted(instruction)) {
          rewriter_.copy(id);
        } else if (instruction.op == Op::read_variable) {
          rewriter_.set(id, value_of(state_, slot_of_[id]));
        } else if (slots_[slot_of_[id]].index < source_[instruction.operands[0]].immediate) {
          state_[slot_of_[id]] = rewriter_[instruction.operands[2]].id;
        }
    }
    return id + 1;
  }

  void declare(Id id) {
    if (is_array_[id]) return arrays_.push_back(rewriter_.copy(id).id);
    auto slot = std::ranges::lower_bound(slots_, id, {}, &Slot::variable);
    for (; slot != slots_.end() && slot->variable == id; ++slot) state_[slot - slots_.begin()] = no_id;
  }

  // The instruction that closes the region around `id`.
  Id end_of_region(Id id) const {
    const Id construct = nesting_.parent(id);
    if (construct == no_id) return source_.size();
    return id < nesting_.region_end(construct) ? nesting_.region_end(construct) : nesting_.end(construct);
  }

  Id begin_branch(Id id) {
    if (const auto known = rewriter_[source_[id].operands[0]].constant_bits()) {
      open_.push_back({.source = id});
      if (*known != 0) return id + 1;
      return nesting_.region_end(id) + (nesting_.region_end(id) != nesting_.end(id) ? 1 : 0);
    }
    open_.push_back({.source = id, .opener = rewriter_.copy(id).id, .entry = state_});
    return id + 1;
  }

  Id begin_other_side(Id id) {
    Construct& branch = open_.back();
    if (branch.opener == no_id) return nesting_.region_end(id);
    branch.else_marker = rewriter_.copy(id).id;
    if (reachable_) branch.edges.push_back({branch.else_marker, std::move(state_)});
    state_ = std::move(branch.entry);
    reachable_ = true;
    return id + 1;
  }

  void begin_cycle(Id id) {
    Construct cycle{.source = id};
    std::vector<bool> seen(slots_.size());
    for (Id inner = id; inner < nesting_.end(id); ++inner) {
      if (source_[inner].op != Op::write_variable || !is_promoted(source_[inner])) continue;
      const uint32_t slot = slot_of_[inner];
      if (seen[slot] || slots_[slot].variable > id || slots_[slot].last_read < id) continue;
      seen[slot] = true;
      const Value variable = emit(Op::variable, slots_[slot].type, {}, 1, flag::carried);
      write_variable(variable, {}, value_of(state_, slot));
      cycle.carried.emplace_back(slot, variable);
    }
    cycle.opener = rewriter_.copy(id).id;
    for (const auto& [slot, variable] : cycle.carried) state_[slot] = read_variable(variable, slots_[slot].type).id;
    open_.push_back(std::move(cycle));
  }

  // Whether the code would come to the jump's target anyway, with nothing run on the way.
  bool falls_to_target(Id id) const {
    for (Id closer = end_of_region(id);;) {
      const Id construct = nesting_.parent(closer);
      if (construct == source_[id].operands[0]) return true;
      if (construct == no_id || source_[construct].op == Op::loop) return false;
      closer = nesting_.end(construct) + 1;
      while (kind_of(source_[closer].op) == OpKind::leaf) ++closer;
      if (source_[closer].op == Op::jump) return source_[closer].operands[0] == source_[id].operands[0];
      if (source_[closer].op != Op::end && source_[closer].op != Op::begin_else) return false;
    }
  }

  Id leave(Id id) {
    if (!falls_to_target(id)) {
      const auto target = std::ranges::find(open_, source_[id].operands[0], &Construct::source);
      target->edges.push_back({rewriter_.copy(id).id, state_});
      reachable_ = false;
    }
    return end_of_region(id);
  }

  Id close(Id id) {
    Construct construct = std::move(open_.back());
    open_.pop_back();
    if (source_[construct.source].op == Op::loop) {
      close_cycle(construct, id);
    } else if (construct.opener != no_id) {
      const Id marker = rewriter_.copy(id).id;
      if (reachable_) construct.edges.push_back({marker, std::move(state_)});
      if (source_[construct.source].op == Op::begin_if && construct.else_marker == no_id) {
        construct.edges.push_back({construct.opener, std::move(construct.entry)});
      }
      reachable_ = !construct.edges.empty();
      if (reachable_) merge(construct, id, marker);
    }
    return reachable_ ? id + 1 : end_of_region(construct.source);
  }

  void close_cycle(const Construct& cycle, Id id) {
    if (reachable_) {
      for (const auto& [slot, variable] : cycle.carried) write_variable(variable, {}, value_of(state_, slot));
    }
    const Id marker = rewriter_.copy(id).id;
    if (!reachable_) {
      drop({cycle.opener, marker});
      dropped_loop_ = true;
    }
    reachable_ = false;
  }

  bool can_speculate(const Construct& construct, Id marker) {
    const Builder& builder = rewriter_.builder();
    if (builder[construct.opener].op != Op::begin_if || construct.edges.size() != 2) return false;
    unsigned count = 0;
    for (Id id = construct.opener + 1; id < marker; ++id) {
      const Op op = builder[id].op;
      if (kind_of(op) == OpKind::leaf || id == construct.else_marker || is_displaced(id)) {
        if (op == Op::variable || op == Op::write_variable) return false;
      } else if (kind_of(op) != OpKind::element_wise || has_trait(op, trait::divides) || ++count > max_speculated) {
        return false;
      }
    }
    return true;
  }

  void merge(Construct& construct, Id source_end, Id marker) {
    std::vector<Edge>& edges = construct.edges;
    const bool speculate = can_speculate(construct, marker);
    if (speculate) drop({construct.opener, construct.else_marker, marker});
    for (size_t slot = 0; slot < slots_.size() && edges.size() > 1; ++slot) {
      if (slots_[slot].last_read < source_end) continue;
      const auto is_same = [&](const Edge& edge) { return edge.state[slot] == edges[0].state[slot]; };
      if (std::ranges::all_of(edges, is_same)) continue;
      const Type type = slots_[slot].type;
      if (speculate) {
        const Value condition{rewriter_.builder()[construct.opener].operands[0]};
        const Value then = value_of(edges[0].state, slot);
        edges[0].state[slot] = emit(Op::select, type, {condition, then, value_of(edges[1].state, slot)}).id;
        continue;
      }
      const Value variable = emit(Op::variable, type, {}, 1, flag::merged);
      move_before(construct.opener, variable.id);
      for (const Edge& edge : edges) {
        move_before(edge.before, emit(Op::write_variable, Type::none, {variable, {}, value_of(edge.state, slot)}).id);
      }
      edges[0].state[slot] = read_variable(variable, type).id;
    }
    state_ = std::move(edges[0].state);
  }

  bool is_displaced(Id id) const { return id < displaced_.size() && displaced_[id]; }
  void drop(std::initializer_list<Id> ids) {
    displaced_.resize(rewriter_.builder().function().size());
    for (const Id id : ids) displaced_[id] = true;
  }
  void move_before(Id place, Id id) {
    drop({id});
    moves_.emplace_back(place, id);
  }

  std::vector<Id> final_order(Id size) {
    std::ranges::sort(moves_);
    std::vector<Id> order;
    order.reserve(size);
    auto move = moves_.begin();
    for (Id id = 1; id < size; ++id) {
      for (; move != moves_.end() && move->first == id; ++move) order.push_back(move->second);
      if (!is_displaced(id)) order.push_back(id);
    }
    return order;
  }

  const Function& source_;
  const Nesting nesting_;
  Rewriter rewriter_;
  const std::vector<bool> is_array_;
  std::vector<uint32_t> slot_of_;
  std::vector<Slot> slots_;
  std::vector<Id> arrays_;

  State state_;
  bool reachable_ = true;
  bool dropped_loop_ = false;
  std::vector<Construct> open_;

  // A join is found after its edges have been emitted, so its writes are moved to them at the end.
  std::vector<std::pair<Id, Id>> moves_;
  std::vector<bool> displaced_;
};

}  // namespace

Function promote_variables(const Function& source, bool& again) { return Promotion(source).run(again); }

}  // namespace retriever::ir
