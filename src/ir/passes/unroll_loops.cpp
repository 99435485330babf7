// A loop is unrolled by putting copies of its body before it. That is right for any number of copies; with enough of
// them, simplifying finds the loop itself unreachable.
#include <algorithm>
#include <unordered_map>

#include "ir/control.hpp"
#include "ir/evaluate.hpp"
#include "ir/passes/optimise.hpp"
#include "ir/passes/rewrite.hpp"

namespace retriever::ir {
namespace {

// In instructions. Unrolling is worth more where it may turn an array into values.
constexpr uint32_t plain_budget = 320;
constexpr uint32_t array_budget = 1024;
constexpr uint32_t growth_budget = 4096;
constexpr uint32_t max_trips = 32;
// A loop that asks for it gets this many times as much.
constexpr uint32_t wanted_factor = 4;
constexpr uint32_t opaque_length = 12;  // What it counts as, besides its operands and results.

// Runs the part of a loop that depends on constants alone.
class TripCounter {
 public:
  TripCounter(const Function& function, const Nesting& nesting, Id loop)
      : function_(function), nesting_(nesting), loop_(loop), values_(nesting.end(loop) - loop) {
    for (Id id = loop - 1; function[id].op == Op::variable || function[id].op == Op::write_variable; --id) visit(id);
  }

  // How many times the body starts, if that is at most `most`; else 0.
  uint32_t count_trips(uint32_t most) {
    for (uint32_t trips = 1; trips <= most; ++trips) {
      for (Id id = loop_ + 1; id < nesting_.end(loop_); ++id) {
        if (function_[id].op != Op::begin_if) {
          visit(id);
        } else if (const auto condition = value(function_[id].operands[0]); condition && leaves(id, *condition != 0)) {
          return trips;
        } else {
          id = nesting_.end(id);
        }
      }
    }
    return 0;
  }

 private:
  using Known = std::optional<uint64_t>;

  Known value(Id id) const {
    if (function_[id].op == Op::constant) return function_[id].immediate;
    return id > loop_ ? values_[id - loop_] : std::nullopt;
  }

  bool leaves(Id branch, bool condition) const {
    const Id middle = nesting_.region_end(branch);
    if (!condition && middle == nesting_.end(branch)) return false;
    const Instruction& last = function_[(condition ? middle : nesting_.end(branch)) - 1];
    return last.op == Op::jump && last.operands[0] < loop_;
  }

  void visit(Id id) {
    const Instruction& instruction = function_[id];
    const auto& operands = instruction.operands;
    if (instruction.op == Op::write_variable && function_[operands[0]].flags & flag::carried) {
      variables_[operands[0]] = value(operands[2]);
    } else if (instruction.op == Op::read_variable) {
      values_[id - loop_] = variables_[operands[0]];
    } else if (kind_of(instruction.op) == OpKind::element_wise) {
      const Known a = value(operands[0]);
      const Known b = value(operands[1]);
      const Known c = value(operands[2]);
      values_[id - loop_] =
          a && b && c ? Known(evaluate(instruction.op, instruction.type, function_[operands[0]].type, *a, *b, *c))
                      : Known();
    }
  }

  const Function& function_;
  const Nesting& nesting_;
  Id loop_;
  std::vector<Known> values_;
  std::unordered_map<Id, Known> variables_;
};

// The copies to make of that loop's body.
uint32_t plan_copies(const Function& function, const Nesting& nesting, Id loop) {
  uint32_t budget = plain_budget;
  uint32_t length = nesting.end(loop) - loop;
  for (Id id = loop + 1; id < nesting.end(loop); ++id) {
    const Instruction& instruction = function[id];
    if (instruction.op == Op::loop || instruction.op == Op::suspend) return 0;
    if (instruction.op == Op::opaque_read || instruction.op == Op::opaque_effect) length += opaque_length;
    const bool has_slot = instruction.op == Op::read_variable || instruction.op == Op::write_variable;
    if (has_slot && function[instruction.operands[1]].op != Op::constant) budget = array_budget;
  }
  const uint32_t factor = function[loop].flags & flag::wants_unrolling ? wanted_factor : 1;
  const FloatMode float_mode;
  return TripCounter(function, nesting, loop).count_trips(std::min(max_trips * factor, budget * factor / length) + 1);
}

class Unroller {
 public:
  Unroller(const Function& source, const Nesting& nesting, const std::unordered_map<Id, uint32_t>& copies)
      : source_(source), nesting_(nesting), copies_(copies), rewriter_(source), holders_(source.size()) {}

  Function run() {
    find_escapes();
    for (Id id = 1; id < source_.size(); ++id) {
      if (const auto found = copies_.find(id); found != copies_.end()) peel(id, found->second);
      copy(id);
    }
    return rewriter_.finish();
  }

 private:
  // A value that is used after its loop may come from any copy, so it goes through a variable.
  struct Holder {
    Id loop = no_id;
    bool escapes = false;
    Value variable;
  };

  void find_escapes() {
    for (const auto& [loop, count] : copies_) {
      for (Id id = loop + 1; id < nesting_.end(loop); ++id) holders_[id].loop = loop;
    }
    for (Id id = 1; id < source_.size(); ++id) {
      for (const Id operand : source_[id].operands) holders_[operand].escapes |= is_outside(operand, id);
    }
  }

  bool is_outside(Id value, Id user) const {
    return holders_[value].loop != no_id && user > nesting_.end(holders_[value].loop);
  }

  void peel(Id loop, uint32_t count) {
    for (Id id = loop + 1; id < nesting_.end(loop); ++id) {
      if (holders_[id].escapes) holders_[id].variable = make_variable(source_[id].type);
    }
    while (count-- > 0) {
      for (Id id = loop + 1; id < nesting_.end(loop); ++id) copy(id);
    }
  }

  void copy(Id id) {
    Instruction instruction = rewriter_.translate(id);
    for (size_t n = 0; n < instruction.operands.size(); ++n) {
      const Id operand = source_[id].operands[n];
      if (is_outside(operand, id))
        instruction.operands[n] = read_variable(holders_[operand].variable, source_[operand].type).id;
    }
    const Value value = rewriter_.emit(id, instruction);
    if (holders_[id].escapes) write_variable(holders_[id].variable, {}, value);
  }

  const Function& source_;
  const Nesting& nesting_;
  const std::unordered_map<Id, uint32_t>& copies_;
  Rewriter rewriter_;
  std::vector<Holder> holders_;
};

// A variable that is declared in a loop and read after it would be a different one in each copy.
std::vector<bool> find_loops_that_leak_variables(const Function& function, const Nesting& nesting) {
  std::vector<bool> leaks(function.size());
  for (Id id = 1; id < function.size(); ++id) {
    const Id variable = function[id].operands[0];
    if (function[variable].op != Op::variable) continue;
    for (Id around = nesting.parent(variable); !nesting.contains(around, id); around = nesting.parent(around))
      leaks[around] = true;
  }
  return leaks;
}

}  // namespace

std::optional<Function> unroll_loops(const Function& function) {
  const Nesting nesting(function);
  const std::vector<bool> leaks = find_loops_that_leak_variables(function, nesting);
  std::unordered_map<Id, uint32_t> copies;
  uint32_t growth = 0;
  for (Id id = 1; id < function.size(); ++id) {
    const uint32_t most_growth = growth_budget * (function[id].flags & flag::wants_unrolling ? 2 : 1);
    const uint32_t count =
        function[id].op == Op::loop && !leaks[id] && growth < most_growth ? plan_copies(function, nesting, id) : 0;
    if (count == 0) continue;
    copies[id] = count;
    growth += count * (nesting.end(id) - id);
  }
  if (copies.empty()) return std::nullopt;
  return Unroller(function, nesting, copies).run();
}

}  // namespace retriever::ir
