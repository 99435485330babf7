// Recognises loads and stores whose lanes are evenly spaced.
#pragma once

#include "ir/builder.hpp"

namespace retriever::ir {

// Turns a load or store whose base is uniform, and whose offset is a uniform plus a constant times the lane's index,
// into a strided one. The operands are values of the current Builder, whose `varying` fields are exact.
void use_stride_if_even(Instruction& access);

}  // namespace retriever::ir
