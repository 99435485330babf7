// Chooses where to cut a function that runs on several vectors.
//
// A shader is mostly one long chain of steps that wait for each other, and a processor looks only some hundred
// instructions ahead. If each short stretch of the chain runs for all vectors before the next begins, it finds several
// vectors' work within that distance.
#pragma once

#include <optional>

#include "ir/passes/supplies.hpp"

namespace retriever::ir {

// Consecutive instructions, without shared control among them.
struct Stretch {
  Id first;
  Id end;
};

// In order. They hold every instruction that is a vector's own. Nothing if shared control would part two uses of the
// frame, which all vectors have in common.
std::optional<std::vector<Stretch>> choose_stretches(const Function& function, const Nesting& nesting,
                                                     const Supplies& supplies);

}  // namespace retriever::ir
