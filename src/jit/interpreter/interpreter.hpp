// Runs a lowered function a vector at a time, after a preparation that is linear in its length.
#pragma once

#include <memory>
#include <vector>

#include "base/os/cpu.hpp"
#include "ir/function.hpp"
#include "jit/interpreter/step.hpp"

namespace retriever::jit {

class Interpreter {
 public:
  Interpreter(const ir::Function& lowered, Isa isa);

  // Machine code that does what the steps do. It has its own copy of the constants, and clears the variables itself.
  using Assembled = void (*)(std::byte* slots);

  // Returns the work that the call took: see work_of.
  uint64_t run(void* frame, const void* a, const void* b, const void* c, Assembled assembled = nullptr) const;

  const std::vector<Step>& steps() const { return steps_; }
  const std::vector<std::byte>& initial_slots() const { return initial_slots_; }
  uint32_t size_of_fixed_slot(uint32_t slot) const { return fixed_sizes_[slot / 64]; }
  uint32_t end_of_variables() const { return end_of_variables_; }
  uint32_t slot_bytes() const { return slot_bytes_; }

  // The work of running every step once.
  uint64_t straight_work() const { return straight_work_; }

 private:
  class Preparation;

  std::vector<Step> steps_;
  std::vector<std::byte> initial_slots_;  // Variables, then constants. Temporaries follow them.
  std::vector<uint8_t> fixed_sizes_;      // For each 64 bytes of those, the size of the slots there.
  uint32_t end_of_variables_ = 0;
  uint32_t slot_bytes_ = 0;
  std::unique_ptr<std::byte[]> tables_;
  uint64_t straight_work_ = 0;
};

// The Emulate of generated code.
void emulate(ir::Op op, ir::Type type, ir::Type operand_type, bool varying, std::byte* operands);

}  // namespace retriever::jit
