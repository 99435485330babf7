// The passes that other rooms run. Each takes a function and gives a new one.
#pragma once

#include "ir/function.hpp"

namespace retriever::ir {

// Source form to source form: turns variables into values, folds constants and branches, and drops dead code.
Function simplify(const Function& source);

// Source form, without inputs and outputs, to verified lowered form. All 16 lanes are active at the start.
Function lower(const Function& source);

}  // namespace retriever::ir
