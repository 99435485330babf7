#include "ir/passes/supplies.hpp"

#include <algorithm>
#include <utility>

#include "ir/passes/passes.hpp"

namespace retriever::ir {
namespace {

// In instructions. A shorter branch saves less than the loops around its parts would cost.
constexpr uint32_t min_shared_branch = 48;

// Variables and constructs count as shared until something shows that they are not.
class Analysis {
 public:
  Analysis(const Function& function, const Nesting& nesting, Supplies& supplies)
      : function_(function), nesting_(nesting), of_(supplies.of), is_enclosed_(supplies.is_enclosed) {}

  void run(bool shares_control) {
    for (Id id = 1; id < function_.size(); ++id) {
      if (opens_construct(function_[id].op) && !(shares_control && is_worth_sharing(id))) of_[id] = Supply::own;
    }
    while (std::exchange(has_changed_, false)) {
      for (Id id = 1; id < function_.size(); ++id) visit(id);
    }
  }

 private:
  bool is_worth_sharing(Id construct) const {
    const Id end = nesting_.end(construct);
    const auto inside = std::span(function_.instructions).subspan(construct, end - construct);
    return end - construct >= min_shared_branch || std::ranges::any_of(inside, [&](const Instruction& instruction) {
             return instruction.op == Op::jump && instruction.operands[0] < construct;
           });
  }

  void disown(Id id) { has_changed_ |= std::exchange(of_[id], Supply::own) != Supply::own; }

  bool all_operands_are(const Instruction& instruction, Supply most) const {
    return std::ranges::all_of(instruction.operands,
                               [&](Id operand) { return of_[operand] == Supply::shared || of_[operand] == most; });
  }

  void visit(Id id) {
    const Instruction& instruction = function_[id];
    const Op op = instruction.op;
    const Id parent = nesting_.parent(id);
    const bool is_enclosed = is_enclosed_[id] = of_[parent] == Supply::own;
    // The start of a block runs whenever the block does.
    if (!is_enclosed) is_guarded_ = false;
    const bool is_common = !is_enclosed && all_operands_are(instruction, Supply::shared);
    if (op == Op::end || op == Op::begin_else) {
      of_[id] = of_[parent];
    } else if ((op == Op::jump || op == Op::write_variable) && !is_common) {
      disown(id);
      disown(instruction.operands[0]);
    } else if (kind_of(op) == OpKind::control || family_of(op) == OpFamily::variable) {
      if (!is_common || instruction.varying) disown(id);
    } else {
      of_[id] = supply_of_value(instruction, is_enclosed);
    }
    if (kind_of(op) == OpKind::control && op != Op::block) is_guarded_ = true;
  }

  Supply supply_of_value(const Instruction& instruction, bool is_enclosed) const {
    const OpKind kind = kind_of(instruction.op);
    if (instruction.op == Op::parameter && instruction.immediate == vector_parameter) return Supply::repeated;
    const bool is_fixed_load = kind == OpKind::read && (instruction.flags & flag::invariant) != 0 && !is_guarded_;
    const bool is_scalar = kind == OpKind::element_wise && !instruction.varying;
    if (all_operands_are(instruction, Supply::shared)) {
      const bool is_pure = kind == OpKind::element_wise || kind == OpKind::cross_lane;
      return kind == OpKind::leaf || is_fixed_load || is_scalar || (is_pure && !is_guarded_) ? Supply::shared
                                                                                             : Supply::own;
    }
    if (is_enclosed || !all_operands_are(instruction, Supply::repeated)) return Supply::own;
    const Instruction& second = function_[instruction.operands[1]];
    const bool adds_zero =
        instruction.op == Op::fadd && second.op == Op::constant && static_cast<uint32_t>(second.immediate << 1) == 0;
    return is_scalar || adds_zero || (is_fixed_load && instruction.op == Op::load_strided) ? Supply::repeated
                                                                                           : Supply::own;
  }

  const Function& function_;
  const Nesting& nesting_;
  std::vector<Supply>& of_;
  std::vector<bool>& is_enclosed_;
  bool is_guarded_ = false;  // Some vectors may come past the current place without running it.
  bool has_changed_ = true;
};

}  // namespace

Supplies::Supplies(const Function& function, const Nesting& nesting, bool shares_control)
    : of(function.size(), Supply::shared), is_enclosed(function.size()) {
  Analysis(function, nesting, *this).run(shares_control);
}

}  // namespace retriever::ir
