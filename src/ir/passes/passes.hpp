// The passes that other rooms run. Each takes a function and gives a new one.
#pragma once

#include "ir/function.hpp"

namespace retriever::ir {

// Source form to source form: turns variables into values, folds constants and branches, and drops dead code.
Function simplify(const Function& source);

// Source form, without inputs and outputs, to verified lowered form. All 16 lanes are active at the start.
Function lower(const Function& source);

// For a function that is to run on several vectors in one call. It finds the vector's number, from 0, in this
// parameter.
constexpr unsigned vector_parameter = 2;
struct Repetition {
  // Their count is a u32 of at least 1, in the structure that this parameter points to.
  unsigned parameter = 0;
  size_t offset_bytes = 0;
  // Unless this is 0, there are at most so many, and no result depends on the order in which their parts run.
  uint32_t most_interleaved = 0;
};
// The function has no `suspend`.
Function lower_repeated(const Function& source, const Repetition& repetition);

}  // namespace retriever::ir
