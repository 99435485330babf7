#include "spirv/instructions/primitive.hpp"

#include <set>

#include "spirv/resources/interface.hpp"

namespace retriever::spirv {

bool emit_primitive(Context& context, const Instruction& in) {
  using enum spv::Op;
  const bool is_vertex = in.op == OpEmitVertex || in.op == OpEmitStreamVertex;
  const bool names_stream = in.op == OpEmitStreamVertex || in.op == OpEndStreamPrimitive;
  if (!is_vertex && !names_stream && in.op != OpEndPrimitive) return false;
  if (context.source.stage != Stage::geometry) fail_invalid("only geometry shaders emit vertices");
  if (names_stream && context.constant(in[0]) >= ir::max_streams)
    fail_unsupported("a stream past %u", ir::max_streams - 1);
  const uint32_t stream = names_stream ? static_cast<uint32_t>(context.constant(in[0])) : 0;
  if (is_vertex) {
    context.shader.geometry.streams |= 1U << stream;
    for (const InterfaceVariable* variable : context.outputs) {
      context.spend(static_cast<uint32_t>(variable->slots.size()));
      emit_outputs(*variable, [&](const InterfaceSlot& slot) { return slot.stream == stream; });
    }
  }
  ir::output({is_vertex ? ir::PortKind::emit_vertex : ir::PortKind::end_primitive, stream}, U32(0));
  return true;
}

void drop_unwritten_outputs(Context& context) {
  std::set<uint64_t> kept;
  for (uint32_t stream = 0; stream < ir::max_streams; ++stream) {
    for (const auto kind : {ir::PortKind::emit_vertex, ir::PortKind::end_primitive})
      kept.insert(ir::Port{kind, stream}.immediate());
  }
  for (const InterfaceVariable* variable : context.outputs) {
    for (const InterfaceSlot& slot : variable->slots) {
      for (uint32_t word = 0; slot.is_written && word < slot.word_count(); ++word)
        kept.insert(slot.output_port(word).immediate());
    }
  }
  for (ir::Instruction& instruction : context.shader.body.instructions) {
    if (instruction.op == ir::Op::output && !kept.contains(instruction.immediate))
      instruction = {.op = ir::Op::constant, .type = ir::Type::i32};
  }
}

}  // namespace retriever::spirv
