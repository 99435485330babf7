#include "spirv/module/usage.hpp"

#include <algorithm>
#include <utility>

namespace retriever::spirv {

using enum spv::Op;

Usage::Usage(const Module& module, Id entry_function)
    : module_(module), records_(module.instructions().size()), functions_{entry_function} {
  for (const Instruction& in : module.declarations()) {
    if (is_variable(in.op)) scan(in);
  }
  while (!functions_.empty()) {
    const Id function = functions_.back();
    functions_.pop_back();
    if (std::exchange(records_[module.position(function)].is_used, true)) continue;
    for (const Instruction& in : module.function(function)) scan(in);
  }
}

Id Usage::table_of(Id variable) const {
  const Record& record = records_[module_.position(variable)];
  return record.is_indexed && !record.may_change ? record.constant : 0;
}

bool Usage::is_constant(Id id) const {
  const spv::Op op = module_.definition(id).op;
  return op >= OpConstantTrue && op <= OpSpecConstantOp;
}

void Usage::assign(Record& variable, Id value) const {
  if (!is_constant(value) || (variable.constant != 0 && variable.constant != value)) variable.may_change = true;
  variable.constant = value;
}

void Usage::scan(const Instruction& in) {
  switch (in.op) {
    case OpUntypedVariableKHR:
    case OpVariable: {
      const auto storage = static_cast<spv::StorageClass>(in[0]);
      Record& record = records_[module_.position(in.result)];
      record.root = module_.position(in.result);
      record.may_change = storage != spv::StorageClass::Function && storage != spv::StorageClass::Private;
      if (in.size() == 1 || in.op != OpVariable) return;
      assign(record, in[1]);
      root_of(in[1]).is_used = true;
      return;
    }
    case OpAccessChain:
    case OpInBoundsAccessChain:
      records_[module_.position(in.result)].root = records_[module_.find(in[0])].root;
      root_of(in[0]).is_indexed |= !std::ranges::all_of(in.from(1), [&](Id index) { return is_constant(index); });
      [[fallthrough]];
    case OpLoad: root_of(in[0]).is_used = true; return;
    case OpStore:
      if (module_.definition(in[0]).op != OpVariable || !is_constant(in[1])) break;
      root_of(in[0]).is_used = true;
      return assign(root_of(in[0]), in[1]);
    case OpFunctionCall: functions_.push_back(in[0]); break;
    case OpLine:
    case OpSwitch:
    case OpVectorShuffle:
    case OpCompositeExtract: return;
    default: break;
  }
  // A literal that looks like a variable's id only makes the answer more cautious.
  for (const uint32_t word : in.operands) root_of(word).is_used = root_of(word).may_change = true;
}

}  // namespace retriever::spirv
