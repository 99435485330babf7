// Loads and stores a run of bytes of any length as little-endian words, touching no byte outside it.
#pragma once

#include <span>

#include "ir/memory.hpp"

namespace retriever::ir {

// Fills the first (size_bytes + 3) / 4 words; the rest of the last one is 0. `op` is Op::load or Op::load_strided.
void load_bytes(Op op, const Access& at, unsigned size_bytes, std::span<U32> words);
// `op` is Op::store or Op::store_strided.
void store_bytes(Op op, const Access& at, unsigned size_bytes, std::span<const U32> words);

}  // namespace retriever::ir
