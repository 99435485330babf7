#include "raster/setup/vertex_dependence.hpp"

namespace retriever::raster {
namespace {

using namespace ir;

// Besides its operands.
VertexDependence own_dependence(const Instruction& instruction) {
  switch (instruction.op) {
    case Op::input: {
      const Port port = Port::of(instruction);
      if (port.kind == PortKind::location) return uint64_t{1} << port.index / 4;
      return port.kind == PortKind::vertex_index ? depends_on_vertex : 0;
    }
    case Op::constant:
    case Op::parameter:
    case Op::table:
    case Op::load:
    case Op::variable:
    case Op::read_variable:
    case Op::write_variable:
    case Op::output: return 0;
    default: {
      const OpKind kind = kind_of(instruction.op);
      return kind == OpKind::element_wise || kind == OpKind::control ? 0 : depends_on_vertex;
    }
  }
}

// Whatever is computed inside any region is taken to depend on every branch of the shader.
std::vector<VertexDependence> find_dependence(const Function& body) {
  std::vector<VertexDependence> values(body.size());
  VertexDependence branches = 0;
  for (bool again = true; again;) {
    again = false;
    const auto add_to_earlier = [&](VertexDependence& earlier, VertexDependence more) {
      again |= (more & ~earlier) != 0;
      earlier |= more;
    };
    int depth = 0;
    for (Id id = 1; id < body.size(); ++id) {
      const Instruction& instruction = body[id];
      values[id] |= own_dependence(instruction) | (depth > 0 && kind_of(instruction.op) != OpKind::leaf ? branches : 0);
      for (const Id operand : instruction.operands) values[id] |= values[operand];
      if (instruction.op == Op::begin_if) add_to_earlier(branches, values[id]);
      if (instruction.op == Op::write_variable) add_to_earlier(values[instruction.operands[0]], values[id]);
      depth += opens_construct(instruction.op) ? 1 : instruction.op == Op::end ? -1 : 0;
    }
  }
  return values;
}

}  // namespace

std::array<VertexDependence, max_location_words> find_output_dependence(const Shader& vertex) {
  std::array<VertexDependence, max_location_words> words;
  words.fill(depends_on_vertex);
  // One vertex may load what another has stored.
  if (vertex.has_side_effects || vertex.stage != Stage::vertex) return words;
  const std::vector<VertexDependence> values = find_dependence(vertex.body);
  for (Id id = 1; id < vertex.body.size(); ++id) {
    const Port port = Port::of(vertex.body[id]);
    if (vertex.body[id].op == Op::output && port.kind == PortKind::location) words[port.index] = values[id];
  }
  return words;
}

}  // namespace retriever::raster
