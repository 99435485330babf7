#include "jit/interpreter/lifetimes.hpp"

#include <algorithm>

namespace retriever::jit {
namespace {

using ir::Id;
using ir::Op;

struct Loop {
  Id start;
  Id end;
};

bool keeps_bits(const ir::Instruction& instruction) {
  return instruction.op == Op::bitcast || instruction.op == Op::ballot ||
         (instruction.op == Op::splat && instruction.type == ir::Type::boolean) ||
         (instruction.op == Op::zero_extend && !instruction.varying);
}

// For each instruction that opens a region, its `end`.
std::vector<Id> find_region_ends(const ir::Function& function) {
  std::vector<Id> ends(function.size());
  std::vector<Id> open;
  for (Id id = 1; id < function.size(); ++id) {
    const Op op = function[id].op;
    if (op == Op::block || op == Op::loop || op == Op::begin_if) open.push_back(id);
    if (op != Op::end) continue;
    ends[open.back()] = id;
    open.pop_back();
  }
  return ends;
}

void find_last_uses(const ir::Function& function, std::vector<Lifetime>& lifetimes) {
  const std::vector<Id> ends = find_region_ends(function);
  std::vector<Loop> loops;
  for (Id id = 1; id < function.size(); ++id) {
    const ir::Instruction& instruction = function[id];
    if (instruction.op == Op::loop) loops.push_back({id, ends[id]});
    if (!loops.empty() && loops.back().end == id) loops.pop_back();
    lifetimes[id] = {.home = keeps_bits(instruction) ? lifetimes[instruction.operands[0]].home : id, .last_use = id};
    for (const Id operand : instruction.operands) {
      if (operand == ir::no_id) continue;
      const Id home = lifetimes[operand].home;
      Id until = id;
      for (auto loop = loops.rbegin(); loop != loops.rend() && loop->start > home; ++loop) until = loop->end;
      lifetimes[home].last_use = std::max(lifetimes[home].last_use, until);
    }
  }
}

// A read needs no copy when it dies before the variable's next write.
void read_variables_in_place(const ir::Function& function, std::vector<Lifetime>& lifetimes) {
  std::vector<Id> next_write(function.size(), function.size());
  for (Id id = function.size() - 1; id > 0; --id) {
    const Id variable = function[id].operands[0];
    if (function[id].op == Op::write_variable) next_write[variable] = id;
    if (function[id].op == Op::read_variable && lifetimes[id].last_use <= next_write[variable]) {
      lifetimes[id].home = variable;
    }
  }
  for (Lifetime& lifetime : lifetimes) lifetime.home = lifetimes[lifetime.home].home;
}

// A value that dies in a write is computed in the variable, when nothing in between looks at the variable or branches.
void write_variables_in_place(const ir::Function& function, std::vector<Lifetime>& lifetimes) {
  std::vector<Id> last_access(function.size());
  Id last_control = 0;
  for (Id id = 1; id < function.size(); ++id) {
    const ir::Instruction& instruction = function[id];
    if (ir::kind_of(instruction.op) == ir::OpKind::control) last_control = id;
    if (instruction.op == Op::write_variable) {
      const Id variable = instruction.operands[0];
      const Id value = lifetimes[instruction.operands[2]].home;
      if (ir::kind_of(function[value].op) == ir::OpKind::element_wise && lifetimes[value].home == value &&
          lifetimes[value].last_use == id && value > last_control && value >= last_access[variable]) {
        lifetimes[value].home = variable;
      }
    }
    for (const Id operand : instruction.operands) last_access[lifetimes[operand].home] = id;
  }
  for (Lifetime& lifetime : lifetimes) lifetime.home = lifetimes[lifetime.home].home;
}

}  // namespace

std::vector<Lifetime> find_lifetimes(const ir::Function& lowered) {
  std::vector<Lifetime> lifetimes(lowered.size());
  find_last_uses(lowered, lifetimes);
  read_variables_in_place(lowered, lifetimes);
  write_variables_in_place(lowered, lifetimes);
  return lifetimes;
}

}  // namespace retriever::jit
