#include "ir/shader.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "ir/builder.hpp"

namespace retriever::ir {

bool has_barriers(const Shader& shader) {
  return std::ranges::count(shader.body.instructions, Op::suspend, &Instruction::op) != 0;
}

bool has_loops(const Shader& shader) {
  return std::ranges::count(shader.body.instructions, Op::loop, &Instruction::op) != 0;
}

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
  const bool follow_code = shader.stage != Stage::geometry;
  for (Id id = shader.body.size() - 1; id > 0 && !(follow_code && shader.body[id].op == Op::end); --id) {
    const Instruction& instruction = shader.body[id];
    if (instruction.op == Op::output && Port::of(instruction) == port) return shader.body[instruction.operands[0]].type;
  }
  return {};
}

Value Outputs::operator[](Port port) const {
  const auto found = std::ranges::find(values_, port, &std::pair<Port, Value>::first);
  return found == values_.end() ? Value{} : found->second;
}

namespace {

void copy_body(const Shader& shader, ProvideInput provide_input, FunctionRef<void(Port, Value)> take_output) {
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
      take_output(Port::of(instruction), {instruction.operands[0]});
    } else {
      copies[id] = builder.emit(instruction);
    }
  }
}

}  // namespace

Outputs inline_shader(const Shader& shader, ProvideInput provide_input) {
  Outputs outputs;
  copy_body(shader, provide_input, [&](Port port, Value value) { outputs.set(port, value); });
  return outputs;
}

void inline_shader(const Shader& shader, ProvideInput provide_input, FunctionRef<void(Port, const Outputs&)> emit) {
  Outputs outputs;
  copy_body(shader, provide_input, [&](Port port, Value value) {
    if (port.kind != PortKind::emit_vertex && port.kind != PortKind::end_primitive) return outputs.set(port, value);
    emit(port, std::exchange(outputs, {}));
  });
}

}  // namespace retriever::ir
