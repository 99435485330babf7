// Input and output variables: the assignment of their scalars to Locations, Components and built-ins.
#pragma once

#include "spirv/context.hpp"

namespace retriever::spirv {

struct InterfaceSlot {
  const Type* type = nullptr;  // A scalar.
  std::optional<spv::BuiltIn> built_in;
  uint32_t index = 0;  // The built-in's element, or Location * 4 + Component.
  ir::Interpolation interpolation;
  bool is_second_colour = false;
  bool is_written = false;
};

// It lives in a variable of the invocation, filled before the shader's code or read after it.
struct InterfaceVariable {
  Pointer pointer;
  bool is_output = false;
  std::vector<InterfaceSlot> slots;
};

InterfaceVariable& declare_interface_variable(Context& context, const Instruction& in);
void mark_written(InterfaceVariable& variable, uint64_t first_slot, uint64_t slot_count);
// Gives the slots that the shader may have written.
void emit_outputs(const InterfaceVariable& variable);

}  // namespace retriever::spirv
