#include "jit/baseline/x86.hpp"

#include <cstring>

namespace retriever::jit::baseline {

void Encoder::word(uint32_t value) {
  for (unsigned shift = 0; shift < 32; shift += 8) byte(value >> shift);
}

void Encoder::operands(Register first, Operand last) {
  const unsigned middle = (first & 7) << 3;
  if (!last.is_memory) return byte(0xC0 | middle | (last.base & 7));
  const bool is_short = last.displacement >= -128 && last.displacement < 128;
  const bool has_index = last.index != Operand::no_index;
  byte((is_short ? 0x40 : 0x80) | middle | (has_index ? 4 : last.base));
  if (has_index) byte((last.index & 7) << 3 | last.base);
  is_short ? byte(last.displacement) : word(last.displacement);
}

void Encoder::vector(Vex instruction, Register first, Register second, Operand last) {
  const unsigned high_bits = (first >> 3) << 7 | (last.index >> 3) << 6 | (last.base >> 3) << 5;
  const unsigned tail = (~second & 15) << 3 | instruction.is_256_bits << 2 | instruction.prefix;
  if (instruction.map == Vex::m0f && !instruction.w && (high_bits & 0x60) == 0) {
    byte(0xC5);
    byte((~high_bits & 0x80) | tail);
  } else {
    byte(0xC4);
    byte((~high_bits & 0xE0) | instruction.map);
    byte(instruction.w << 7 | tail);
  }
  byte(instruction.opcode);
  operands(first, last);
}

void Encoder::general(uint16_t opcode, bool is_64_bits, Register first, Operand last) {
  if (is_64_bits) byte(0x48);
  if (opcode > 0xFF) byte(opcode >> 8);
  byte(opcode);
  operands(first, last);
}

void Encoder::load_address(Register target, const void* address) {
  byte(0x48);
  byte(0xB8 + target);
  word(static_cast<uint32_t>(reinterpret_cast<uintptr_t>(address)));
  word(static_cast<uint32_t>(reinterpret_cast<uintptr_t>(address) >> 32));
}

size_t Encoder::jump(Condition condition) {
  if (condition != always) byte(0x0F);
  byte(condition == always ? 0xE9 : 0x80 + condition);
  word(0);
  return here();
}

void Encoder::aim(size_t jump, size_t destination) {
  const auto distance = static_cast<uint32_t>(destination - jump);
  std::memcpy(&code_[jump - sizeof distance], &distance, sizeof distance);
}

}  // namespace retriever::jit::baseline
