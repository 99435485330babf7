// The algebra that the Builder applies to each instruction. No rule changes a result.
#pragma once

#include <optional>

#include "ir/builder.hpp"

namespace retriever::ir {

// Gives the value that replaces the instruction (no_id for an effect that vanishes), or nothing, and may then have
// rewritten the instruction into a simpler one.
std::optional<Id> fold(Builder& builder, Instruction& instruction);

}  // namespace retriever::ir
