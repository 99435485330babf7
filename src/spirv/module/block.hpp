// The blocks of a function, and the order in which a switch's cases run.
#pragma once

#include <span>
#include <vector>

#include "base/function_ref.hpp"
#include "spirv/module/module.hpp"

namespace retriever::spirv {

struct Block {
  Block(const Module& module, Id id);

  bool is_loop_header() const { return merge != nullptr && merge->op == spv::Op::OpLoopMerge; }

  Id label;
  std::span<const Instruction> body;  // Phis included.
  const Instruction* merge = nullptr;
  const Instruction* terminator = nullptr;
};

struct Case {
  Id target = 0;
  std::vector<uint64_t> literals;
  bool is_default = false;
  bool falls_through = false;  // To the next case.
};

// One case for each distinct target, each just before the one that it falls through to. `is_exit` says whether a
// label belongs to the switch's merge block or to an enclosing construct.
std::vector<Case> order_cases(const Module& module, const Instruction& in, FunctionRef<bool(Id)> is_exit);

}  // namespace retriever::spirv
