#include "stages/vertex_shading.hpp"

#include "ir/control.hpp"

namespace retriever::stages {

using namespace ir;

Outputs shade_vertices(const Shader& shader, Bool is_real, ProvideInput provide_input) {
  if (!shader.has_side_effects) return inline_shader(shader, provide_input);
  const std::vector<Instruction>& body = shader.body.instructions;
  const Value kept = make_variable(Type::i32, static_cast<uint32_t>(body.size()));
  const auto for_each_output = [&](auto action) {
    for (uint32_t id = 0; id < body.size(); ++id) {
      if (body[id].op == Op::output) action(id, Port::of(body[id]), body[body[id].operands[0]].type);
    }
  };
  when(is_real, [&] {
    const Outputs inner = inline_shader(shader, provide_input);
    for_each_output([&](uint32_t slot, Port port, Type) { write_variable(kept, slot, inner[port]); });
  });
  Outputs outputs;
  for_each_output([&](uint32_t slot, Port port, Type type) { outputs.set(port, read_variable(kept, type, slot)); });
  return outputs;
}

}  // namespace retriever::stages
