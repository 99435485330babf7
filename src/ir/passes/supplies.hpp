// Finds what the vectors of a repeated function have in common.
#pragma once

#include <vector>

#include "ir/passes/rewrite.hpp"

namespace retriever::ir {

enum class Supply : uint8_t {
  // It is the same for all vectors, and runs once for them. A construct of that kind holds the loops over the vectors.
  shared,
  repeated,  // Each stretch that uses it computes it again, which takes about one load.
  own,       // Each vector has its own, which reaches later stretches through the frame.
};

struct Supplies {
  // The function has been through apply_masks. Without `shares_control` every construct is each vector's own.
  Supplies(const Function& function, const Nesting& nesting, bool shares_control);

  std::vector<Supply> of;  // By instruction.
  // By instruction: whether it lies in a construct that is each vector's own.
  std::vector<bool> is_enclosed;
};

}  // namespace retriever::ir
