// Finds which values differ between lanes, and which control flow separates lanes.
#pragma once

#include <vector>

#include "ir/passes/rewrite.hpp"

namespace retriever::ir {

struct Divergence {
  // By instruction. What it says of each kind:
  //   a value or variable: it may differ between active lanes
  //   begin_if: its lanes may take different sides
  //   jump: other lanes may still have code to run before its target, so it only switches its own lanes off
  //   block: such a jump goes to it
  //   loop: such a jump leaves it
  //   write_variable: it must leave the inactive lanes as they are
  std::vector<bool> diverges;
  // By construct: the blocks outside it to which divergent jumps inside it go.
  std::vector<std::vector<Id>> exits;
};

// The function's regions are closed, and its variables only join values.
Divergence analyse_divergence(const Function& function, const Nesting& nesting);

}  // namespace retriever::ir
