// Finds the varying accesses that index a routine's own memory, a table or an array in the frame, within known bounds.
#pragma once

#include <optional>

#include "ir/function.hpp"

namespace retriever::jit::orc {

// The access's offset is index * stride_bytes, plus four times the lane's number in an array of the frame.
struct ArrayAccess {
  ir::Id index;
  uint32_t stride_bytes;
  uint64_t index_limit;  // Wherever the predicate holds, the index is below this.
};

std::optional<ArrayAccess> match_array_access(const ir::Function& lowered, const ir::Instruction& access);

}  // namespace retriever::jit::orc
