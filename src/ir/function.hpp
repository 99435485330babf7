// A function of the lane IR: a flat list of instructions, in which a value is its instruction's index.
#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include "base/hash.hpp"
#include "ir/op.hpp"

namespace retriever::ir {

using Id = uint32_t;
constexpr Id no_id = 0;  // An absent operand. Instruction 0 of every function is a placeholder.

struct Instruction {
  Op op = Op::constant;
  Type type = Type::none;  // Of the result.
  bool varying = false;    // Of the result, or of a store. In source form it means "perhaps".
  uint8_t flags = 0;
  uint32_t reserved = 0;
  std::array<Id, 6> operands{};
  uint64_t immediate = 0;

  bool operator==(const Instruction&) const = default;
};

struct Function {
  std::string name;
  std::vector<Instruction> instructions = std::vector<Instruction>(1);
  std::vector<std::byte> tables;
  uint32_t frame_bytes = 0;

  const Instruction& operator[](Id id) const { return instructions[id]; }
  Id size() const { return static_cast<Id>(instructions.size()); }
};

// Of everything but the name.
Hash hash_function(const Function& function);

std::string print(const Function& function);

// Throws an internal Error that names the first broken rule of lowered form.
void verify_lowered(const Function& function);

}  // namespace retriever::ir
