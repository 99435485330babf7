// Which values of a lowered function can share storage, and for how long each needs it.
#pragma once

#include <vector>

#include "ir/function.hpp"

namespace retriever::jit {

struct Lifetime {
  // The value whose storage holds this one: itself, an earlier value with the same bits, or a variable.
  ir::Id home = ir::no_id;
  // The last instruction that needs the storage of this value. A loop needs what it reads from outside until its end.
  ir::Id last_use = ir::no_id;
};

// One for each instruction. Booleans are taken to be lane masks, so that a ballot has the bits of its operand.
std::vector<Lifetime> find_lifetimes(const ir::Function& lowered);

}  // namespace retriever::jit
