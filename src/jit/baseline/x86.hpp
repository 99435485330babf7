// Encodes the few x86-64 instruction forms that the baseline tier uses.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace retriever::jit::baseline {

// A general or a vector register: the instruction says which.
using Register = uint8_t;
constexpr Register rax = 0, rcx = 1, rdx = 2, rbx = 3, rbp = 5, rsi = 6, rdi = 7;

// A register, or the memory at base + index + displacement.
struct Operand {
  static constexpr Register no_index = 4;

  Register base = 0;
  bool is_memory = false;
  Register index = no_index;
  int32_t displacement = 0;

  Operand(Register name = 0) : base(name) {}
  bool is(Register name) const { return !is_memory && base == name; }
};

inline Operand memory(Register base, int64_t displacement, Register index = Operand::no_index) {
  Operand operand(base);
  operand.is_memory = true;
  operand.index = index;
  operand.displacement = static_cast<int32_t>(displacement);
  return operand;
}

// The fields of a VEX encoding.
struct Vex {
  enum Prefix : uint8_t { none, p66, pf3, pf2 } prefix;
  enum Map : uint8_t { m0f = 1, m38, m3a } map;
  uint8_t opcode;
  bool is_256_bits = true;
  bool w = false;

  constexpr Vex narrow() const { return {prefix, map, opcode, false, w}; }
};

namespace vex {
constexpr Vex load{Vex::none, Vex::m0f, 0x10}, store{Vex::none, Vex::m0f, 0x11};
constexpr Vex load_low{Vex::pf3, Vex::m0f, 0x7E, false}, store_low{Vex::none, Vex::m0f, 0x13, false};
constexpr Vex load_high{Vex::none, Vex::m0f, 0x16, false};
constexpr Vex load_word{Vex::p66, Vex::m0f, 0x6E, false}, store_word{Vex::p66, Vex::m0f, 0x7E, false};
constexpr Vex insert_word{Vex::p66, Vex::m3a, 0x22, false}, test_signs{Vex::p66, Vex::m38, 0x0E};
constexpr Vex load_masked{Vex::p66, Vex::m38, 0x2C}, store_masked{Vex::p66, Vex::m38, 0x2E};
constexpr Vex broadcast{Vex::p66, Vex::m38, 0x18}, gather{Vex::p66, Vex::m38, 0x90};
constexpr Vex insert_block{Vex::p66, Vex::m3a, 0x18};
constexpr Vex permute{Vex::p66, Vex::m38, 0x16}, permute_blocks{Vex::p66, Vex::m3a, 0x04};
constexpr Vex blend{Vex::p66, Vex::m3a, 0x4A}, sign_bits{Vex::none, Vex::m0f, 0x50};
constexpr Vex bit_and{Vex::p66, Vex::m0f, 0xDB}, bit_or{Vex::p66, Vex::m0f, 0xEB}, bit_xor{Vex::p66, Vex::m0f, 0xEF};
constexpr Vex equal{Vex::p66, Vex::m0f, 0x76}, greater{Vex::p66, Vex::m0f, 0x66};
constexpr Vex unsigned_max{Vex::p66, Vex::m38, 0x3F}, compare_floats{Vex::none, Vex::m0f, 0xC2};
constexpr Vex shift_left{Vex::p66, Vex::m38, 0x47}, shift_by_constant{Vex::p66, Vex::m0f, 0x72};
constexpr Vex to_float{Vex::none, Vex::m0f, 0x5B}, to_integer{Vex::pf3, Vex::m0f, 0x5B};
constexpr Vex round{Vex::p66, Vex::m3a, 0x08};
constexpr Vex fma_to_factor{Vex::p66, Vex::m38, 0xA8}, fma_to_addend{Vex::p66, Vex::m38, 0xB8};
}  // namespace vex

// Opcodes with a ModRM byte; those above 0xFF start with 0x0F.
namespace general {
constexpr uint16_t add = 0x03, bit_or = 0x0B, bit_and = 0x23, sub = 0x2B, bit_xor = 0x33, compare = 0x3B;
constexpr uint16_t load = 0x8B, store = 0x89, store_byte = 0x88, load_byte = 0x0FB6, load_half = 0x0FB7;
constexpr uint16_t sign_extend = 0x63, multiply = 0x0FAF, multiply_by_constant = 0x69, test = 0x85;
constexpr uint16_t move_if = 0x0F40, set_if = 0x0F90;  // Plus a Condition.
constexpr uint16_t xor_into = 0x31, with_constant = 0x81, shift_by_constant = 0xC1, indirect = 0xFF;
}  // namespace general

enum Condition : uint8_t {
  below = 2,
  equal = 4,
  not_equal = 5,
  below_or_equal = 6,
  above = 7,
  less = 12,
  less_or_equal = 14,
  greater = 15,
  always = 16,
};

class Encoder {
 public:
  // `first` is ModRM's register or opcode extension, and `second` the register in the VEX prefix (0 where unused).
  void vector(Vex instruction, Register first, Register second, Operand last);
  // For the first eight registers.
  void general(uint16_t opcode, bool is_64_bits, Register first, Operand last);
  void load_address(Register target, const void* address);

  void bytes(std::initializer_list<uint8_t> values) {
    for (const uint8_t value : values) byte(value);
  }
  void byte(unsigned value) { code_.push_back(static_cast<std::byte>(value)); }
  void word(uint32_t value);

  // Gives a place for `aim`.
  size_t jump(Condition condition);
  void aim(size_t jump, size_t destination);

  size_t here() const { return code_.size(); }
  std::vector<std::byte>& code() { return code_; }

 private:
  void operands(Register first, Operand last);

  std::vector<std::byte> code_;
};

}  // namespace retriever::jit::baseline
