#include "ir/shader.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "ir/builder.hpp"

namespace retriever::ir {

bool reads(const Shader& shader, Port port) {
  return std::ranges::any_of(shader.body.instructions, [&](const Instruction& instruction) {
    return instruction.op == Op::input && Port::of(instruction) == port;
  });
}

bool reads_any(const Shader& shader, PortKind kind) {
  return std::ranges::any_of(shader.body.instructions, [&](const Instruction& instruction) {
    return instruction.op == Op::input && Port::of(instruction).kind == kind;
  });
}

std::optional<Type> writes(const Shader& shader, Port port) {
  // Outputs follow the shader's code.
  for (Id id = shader.body.size() - 1; id > 0 && shader.body[id].op != Op::end; --id) {
    const Instruction& instruction = shader.body[id];
    if (instruction.op == Op::output && Port::of(instruction) == port) return shader.body[instruction.operands[0]].type;
  }
  return {};
}

Value Outputs::operator[](Port port) const {
  const auto found = std::ranges::find(values_, port, &std::pair<Port, Value>::first);
  return found == values_.end() ? Value{} : found->second;
}

Outputs inline_shader(const Shader& shader, FunctionRef<Value(const InputRequest&)> provide_input) {
  const Function& body = shader.body;
  Builder& builder = Builder::current();
  const uint32_t frame_offset = body.frame_bytes != 0 ? builder.reserve_frame(body.frame_bytes) : 0;
  const uint32_t table_offset = body.tables.empty() ? 0 : builder.add_table(body.tables);

  std::vector<Id> copies(body.size());
  const auto provide = [&](const Instruction& input) {
    const Port port = Port::of(input);
    const Value value = provide_input({port, input.type, {copies[input.operands[0]]}, {copies[input.operands[1]]}});
    if (!value.present()) fail_unsupported("shader input %u in this stage", static_cast<unsigned>(port.kind));
    return bit_cast(value, input.type).id;
  };
  for (Id id = 1; id < body.size(); ++id) {
    if (body[id].op == Op::input && body[id].operands[0] == no_id) copies[id] = provide(body[id]);
  }

  Outputs outputs;
  for (Id id = 1; id < body.size(); ++id) {
    Instruction instruction = body[id];
    if (instruction.op == Op::input) {
      if (instruction.operands[0] != no_id) copies[id] = provide(instruction);
      continue;
    }
    for (Id& operand : instruction.operands) operand = copies[operand];
    if (instruction.op == Op::frame) instruction.immediate += frame_offset;
    if (instruction.op == Op::table) instruction.immediate += table_offset;
    if (instruction.op == Op::output) {
      outputs.set(Port::of(instruction), {instruction.operands[0]});
    } else {
      copies[id] = builder.emit(instruction);
    }
  }
  return outputs;
}

}  // namespace retriever::ir
