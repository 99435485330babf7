#include "ir/passes/steps.hpp"

namespace retriever::ir {

bool takes_varying(const Function& function, const Instruction& instruction, unsigned operand) {
  switch (instruction.op) {
    case Op::select: return instruction.varying && operand != 0;
    case Op::ballot:
    case Op::extract:
    case Op::swizzle: return operand == 0;
    case Op::shuffle: return true;
    case Op::load: return instruction.varying && (operand == 1 || operand == 2);
    case Op::store:
    case Op::atomic: return instruction.varying && operand != 0;
    case Op::load_strided: return operand == 2;
    case Op::store_strided: return operand >= 2;
    case Op::toggle_quads: return operand == 5;
    case Op::write_variable: return operand == 2 && function[instruction.operands[0]].varying;
    default: return instruction.varying && kind_of(instruction.op) == OpKind::element_wise;
  }
}

Function add_splats(const Function& source) {
  const auto wants_splat = [&](const Instruction& instruction, unsigned n) {
    const Id operand = instruction.operands[n];
    return operand != no_id && !source[operand].varying && takes_varying(source, instruction, n);
  };
  std::vector<bool> is_splatted(source.size());
  for (const Instruction& instruction : source.instructions) {
    for (unsigned n = 0; n < instruction.operands.size(); ++n) {
      if (wants_splat(instruction, n)) is_splatted[instruction.operands[n]] = true;
    }
  }

  Function result{.name = source.name, .tables = source.tables, .frame_bytes = source.frame_bytes};
  result.instructions.reserve(source.size() * 3 / 2);
  std::vector<Id> copies(source.size());
  std::vector<Id> splats(source.size());
  const auto copy = [&](Id id) {
    Instruction instruction = source[id];
    for (unsigned n = 0; n < instruction.operands.size(); ++n) {
      instruction.operands[n] = (wants_splat(source[id], n) ? splats : copies)[instruction.operands[n]];
    }
    copies[id] = result.size();
    result.instructions.push_back(instruction);
  };
  // A splat follows its value, and so stays out of the loops that use it.
  const auto splat = [&](Id id) {
    if (!is_splatted[id]) return;
    splats[id] = result.size();
    result.instructions.push_back(
        {.op = Op::splat, .type = source[id].type, .varying = true, .operands = {copies[id]}});
  };
  const auto is_leaf = [&](Id id) { return kind_of(source[id].op) == OpKind::leaf || source[id].op == Op::variable; };
  for (Id id = 1; id < source.size(); ++id) {
    if (is_leaf(id)) copy(id);
  }
  for (Id id = 1; id < source.size(); ++id) {
    if (is_leaf(id)) splat(id);
  }
  for (Id id = 1; id < source.size(); ++id) {
    if (is_leaf(id)) continue;
    copy(id);
    splat(id);
  }
  return result;
}

}  // namespace retriever::ir
