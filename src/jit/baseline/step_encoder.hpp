// The state of assembling one routine: which slots are held in registers.
//
// rbx points to the slots and rbp to the constants. Pairs of vector registers hold results: sixteen 32-bit lanes, or a
// mask in the lanes' sign bits. They reach their slots only when something needs them there. A step may use rax, rcx
// and the two spare vector registers; writing a mask back takes rdx and rsi.
#pragma once

#include <optional>

#include "jit/baseline/assemble.hpp"
#include "jit/baseline/x86.hpp"

namespace retriever::jit::baseline {

using ir::Op;
using ir::Type;

constexpr bool is_bitwise(Op op) { return op == Op::bit_and || op == Op::bit_or || op == Op::bit_xor; }

constexpr Register spare = 14;
constexpr Register second_spare = 15;

enum class Constant : uint8_t {
  ones,
  sign,
  magnitude,
  low_half,
  low_byte,
  shift_mask,
  two_to_16,
  two_to_31,
  bits_to_signs
};
Operand constant(Constant which, unsigned half = 0);
// Those, and then the program's initial slots.
std::vector<Line> make_constants(const Interpreter& program);

// Where the two halves of a varying value are.
struct Halves {
  Operand low;
  Operand operator[](unsigned half) const {
    return low.is_memory ? memory(low.base, low.displacement + 32 * half) : Operand(low.base + half);
  }
};

class StepEncoder : public Encoder {
 public:
  explicit StepEncoder(const Interpreter& program);

  void start_step(size_t index);
  const Step& step() const { return *step_; }

  // For operands, before the result is placed. `place` emits nothing.
  Halves place(unsigned operand) const;
  Operand in_memory(unsigned operand);
  // The value of a constant operand, or of one of its 32-bit lanes.
  std::optional<uint32_t> constant_of(unsigned operand, unsigned lane = 0) const;

  // The first register of the pair for the result. It may be an operand's, so each half is written last.
  Register place_result(bool is_mask = false);
  // For one that no pair holds, once the operands have been read.
  Operand place_result_in_slot();

  // Each gives the register that has the value, which is `otherwise` when it must be loaded.
  Register in_register(Operand value, Register otherwise);
  Register mask_in_register(Halves mask, unsigned half, Register otherwise);

  // A scalar result passes through rax, where the very next instruction may find it.
  void store_scalar_result();
  void load_rax(bool is_64_bits, Operand scalar);

  // For a handler, which looks for all its operands in their slots.
  void put_constants_in_slots();
  void release_dying_operands();
  void write_back_all();
  void forget_all() {
    pairs_ = {};
    end_of_scalar_store_ = 0;
  }

 private:
  struct Pair {
    bool is_used = false;
    bool is_newer = false;  // Than its slot.
    bool is_mask = false;
    uint32_t slot = 0;
    uint32_t next_use = 0;
  };
  static constexpr unsigned result_index = 6;

  void forget_result();
  Operand home_of(unsigned operand) const;
  int find(uint32_t slot) const;
  void write_back(unsigned pair);

  const Interpreter& program_;
  const Step* step_ = nullptr;
  size_t index_ = 0;
  unsigned dying_ = 0;  // The dying operands that have not been released.
  size_t end_of_scalar_store_ = 0;
  uint32_t stored_scalar_ = 0;
  std::array<Pair, spare / 2> pairs_;
  std::vector<std::array<uint32_t, result_index + 1>> next_uses_;  // By step, for each operand and the result.
};

// Each emits the current step, or returns false, having emitted nothing, for one that is left to its handler.
bool assemble_scalar_step(StepEncoder& encoder);
bool assemble_vector_step(StepEncoder& encoder);
bool assemble_narrow_step(StepEncoder& encoder);
bool assemble_memory_step(StepEncoder& encoder);

}  // namespace retriever::jit::baseline
