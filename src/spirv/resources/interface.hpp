// Input and output variables: the assignment of their scalars to Locations, Components and built-ins.
#pragma once

#include <functional>

#include "spirv/context.hpp"

namespace retriever::spirv {

struct InterfaceSlot {
  uint32_t word_count() const { return ir::bit_width(type->widest) == 64 ? 2 : 1; }
  // Throws for a built-in that cannot be an output.
  ir::Port output_port(uint32_t word) const;

  const Type* type = nullptr;  // A scalar.
  std::optional<spv::BuiltIn> built_in;
  uint32_t index = 0;  // The built-in's element, or Location * 4 + Component.
  ir::PortKind location_kind = ir::PortKind::location;
  ir::Interpolation interpolation;
  uint32_t stream = 0;
  bool is_written = false;
};

// It lives in a variable of the invocation, filled before the shader's code or read after it. The exceptions are an
// input for each vertex, which is read where it is used, and the outputs of a control shader, which lie in its patch.
struct InterfaceVariable {
  Pointer pointer;
  bool is_output = false;
  bool is_per_vertex = false;  // It is an array over the vertices of a primitive, and `slots` are those of one.
  std::vector<InterfaceSlot> slots;
};

InterfaceVariable& declare_interface_variable(Context& context, const Instruction& in);
void mark_written(InterfaceVariable& variable, uint64_t first_slot, uint64_t slot_count);
// Through a pointer into an input for each vertex.
Values load_vertex_input(Context& context, const Pointer& pointer);
// Gives the slots that `is_wanted` picks.
void emit_outputs(const InterfaceVariable& variable, const std::function<bool(const InterfaceSlot&)>& is_wanted);

}  // namespace retriever::spirv
