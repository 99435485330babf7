// One prepared instruction of the interpreter, and the memory that it works on.
//
// Every value has a slot. A uniform value fills 8 bytes, zero-extended. A boolean is a 16-bit lane mask in such a slot,
// and a uniform one has all bits or none. Any other varying value is 16 consecutive elements.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "base/os/cpu.hpp"
#include "ir/op.hpp"

namespace retriever::jit {

struct Step;

// Runs its step and perhaps later ones. Returns the step to go on with, or null when the routine returns.
using Handler = const Step* (*)(const Step* step, std::byte* slots);

// What chooses a step's handler.
struct Shape {
  ir::Op op = ir::Op::constant;
  ir::Type type = ir::Type::none;          // Of the result, or of the value that is stored.
  ir::Type operand_type = ir::Type::none;  // Of the first operand.
  bool varying = false;
  bool operand_varying = false;
  uint8_t flags = 0;
};

struct Step {
  Handler handler = nullptr;
  uint32_t result = 0;  // Slots are named by their offset in bytes. For a branch: the signed distance in steps.
  std::array<uint32_t, 6> operands{};
  Shape shape;
  uint8_t dying_operands = 0;     // A bit for each operand that no later step reads.
  uint8_t constant_operands = 0;  // A bit for each operand that keeps its initial value.
  uint64_t immediate = 0;         // For a branch or a return: what it adds to the work that was done.
};

// A handler for the step after the last: it goes nowhere.
inline const Step* stop(const Step*, std::byte*) { return nullptr; }

// One for a simple step, and more for those that visit every lane.
constexpr uint32_t work_of(const Shape& shape) {
  using ir::Op;
  if (shape.op == Op::atomic) return 64;
  if (shape.varying && (ir::has_trait(shape.op, ir::trait::divides) || shape.op == Op::load)) return 6;
  return shape.varying && ir::family_of(shape.op) == ir::OpFamily::memory ? 4 : 1;
}

constexpr uint64_t all_lanes = 0xFFFF;

// The slots that every routine has.
namespace slot {
constexpr uint32_t zero = 0;  // Stands for an absent offset or argument, uniform or varying.
constexpr uint32_t parameters = 64;
constexpr uint32_t frame = 88;
constexpr uint32_t always = 96;  // Stands for an absent predicate.
constexpr uint32_t work = 104;
constexpr uint32_t first_free = 128;
}  // namespace slot

// Each instruction set has its own handlers. A copy has the op read_variable, a conditional branch begin_if, a branch
// jump, a branch on equality with the second operand resume, and a return suspend.
#define RETRIEVER_DECLARE_HANDLERS(isa)             \
  namespace isa {                                   \
  Handler element_wise_handler(const Shape& shape); \
  Handler memory_handler(const Shape& shape);       \
  Handler find_handler(const Shape& shape);         \
  }
RETRIEVER_DECLARE_HANDLERS(sse4)
RETRIEVER_DECLARE_HANDLERS(avx2)
RETRIEVER_DECLARE_HANDLERS(avx512)
#undef RETRIEVER_DECLARE_HANDLERS

// Null for an op that lowered form does not have.
inline Handler find_handler(Isa isa, const Shape& shape) {
  if (isa == Isa::avx512) return avx512::find_handler(shape);
  return isa == Isa::avx2 ? avx2::find_handler(shape) : sse4::find_handler(shape);
}

}  // namespace retriever::jit
