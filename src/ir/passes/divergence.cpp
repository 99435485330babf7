#include "ir/passes/divergence.hpp"

#include <algorithm>

namespace retriever::ir {
namespace {

class Analysis {
 public:
  Analysis(const Function& function, const Nesting& nesting)
      : function_(function), nesting_(nesting), diverges_(function.size()), exits_(function.size()) {}

  Divergence run() {
    while (changed_) {
      changed_ = false;
      for (Id id = 1; id < function_.size(); ++id) visit(id);
    }
    return {std::move(diverges_), std::move(exits_)};
  }

 private:
  // For an instruction that the sweep has passed.
  void mark_earlier(Id id) {
    changed_ |= !diverges_[id];
    diverges_[id] = true;
  }

  void visit(Id id) {
    const Instruction& instruction = function_[id];
    if (diverges_[id]) return;
    switch (instruction.op) {
      case Op::jump: return visit_jump(id);
      case Op::write_variable:
        diverges_[id] = write_is_partial(id);
        if (diverges_[id] || diverges_[instruction.operands[2]]) mark_earlier(instruction.operands[0]);
        return;
      case Op::variable: return;
      default:
        if (has_trait(instruction.op, trait::uniform)) return;
        diverges_[id] = has_trait(instruction.op, trait::varying) ||
                        std::ranges::any_of(instruction.operands, [&](Id operand) { return diverges_[operand]; });
    }
  }

  void visit_jump(Id id) {
    const Id target = function_[id].operands[0];
    for (Id around = nesting_.parent(id); around != target; around = nesting_.parent(around)) {
      if (diverges_[around] && function_[around].op != Op::loop) diverges_[id] = true;
    }
    if (!diverges_[id]) return;
    mark_earlier(target);
    for (Id around = nesting_.parent(id); around != target; around = nesting_.parent(around)) {
      if (function_[around].op == Op::loop) mark_earlier(around);
      if (std::ranges::find(exits_[around], target) == exits_[around].end()) exits_[around].push_back(target);
    }
  }

  // A variable is declared just before its construct. Lanes that have left a loop never read what it carries.
  bool write_is_partial(Id id) const {
    const Id variable = function_[id].operands[0];
    const uint8_t kind = function_[variable].flags;
    for (Id around = nesting_.parent(id); around > variable; around = nesting_.parent(around)) {
      if (!diverges_[around]) continue;
      if (kind & flag::merged && nesting_.parent(around) < variable) return true;
      if (kind & flag::escaped && function_[around].op == Op::loop) return true;
    }
    return false;
  }

  const Function& function_;
  const Nesting& nesting_;
  std::vector<bool> diverges_;
  std::vector<std::vector<Id>> exits_;
  bool changed_ = true;
};

}  // namespace

Divergence analyse_divergence(const Function& function, const Nesting& nesting) {
  return Analysis(function, nesting).run();
}

}  // namespace retriever::ir
