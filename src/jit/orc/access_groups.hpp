// Finds the varying loads and stores that can move as rows: adjacent bytes of one lane in one instruction.
#pragma once

#include <cstdint>
#include <vector>

#include "ir/function.hpp"

namespace retriever::jit::orc {

// From a group's first byte to its last.
constexpr int64_t max_group_bytes = 512;

// Bytes that move together for each lane: 1, 2, 4, 8 or 16 of them.
struct Piece {
  int64_t displacement;
  unsigned size_bytes;
};

struct Member {
  ir::Id id;
  ir::Type type;  // Of the value that is loaded or stored.
  int64_t displacement;
};

// Accesses with one op, base, offset and predicate. The pieces cover the bytes of the members and no others. They are
// made of words (the piece itself, when it is smaller), and a member is part of one word or two whole words.
struct AccessGroup {
  std::vector<Member> members;
  std::vector<Piece> pieces;
};

// A group for each instruction, empty but at the first load or the last store of a group. Stores of one group may
// change their order, which shows only where a lane overwrites what another stores at another displacement: a race.
std::vector<AccessGroup> find_access_groups(const ir::Function& lowered);

}  // namespace retriever::jit::orc
