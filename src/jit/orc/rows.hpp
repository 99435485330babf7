// Moves a piece of memory for each lane of a part, and transposes between those rows and vectors of words.
#pragma once

#include "jit/orc/emitter.hpp"

namespace retriever::jit::orc {

// One vector of i32 for each word of a piece. A piece of 1 or 2 bytes is the low end of one word.
using Words = llvm::SmallVector<Value*, 4>;

Words load_rows(Emitter& emitter, llvm::ArrayRef<Value*> lane_pointers, const Piece& piece);

// What each lane stores, in the order of the lanes.
llvm::SmallVector<Value*, lane_count> make_rows(Emitter& emitter, const Words& words, const Piece& piece);

}  // namespace retriever::jit::orc
