// How a shader asks a view's routine to run an image instruction.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "ir/memory.hpp"
#include "texture/sampling/shader_access.hpp"

namespace retriever::texture {

enum class Operation : uint8_t { sample, gather, query_lod, read, write };

// What the instruction itself says. With the states of the view and the sampler, it determines the routine.
struct Request {
  Operation operation : 3 = Operation::sample;
  Dimension dimension : 3 = Dimension::two;
  uint32_t arrayed : 1 = 0;
  uint32_t component : 2 = 0;
  uint32_t in_quads : 1 = 0;     // A sample with an implicit level of detail.
  uint32_t uniform_lod : 1 = 0;  // All lanes have the same `lod` operand.
  uint32_t operands : 21 = 0;    // A bit for each that is present, in the order of visit_operands.
};
static_assert(sizeof(Request) == 4);

// The memory in the shader's frame. One vector for each present operand follows; the four results replace them.
struct alignas(64) ArgumentHeader {
  Request request;
  uint32_t active_lanes;
  uint32_t level_guess;  // The level that this place in the shader last sampled. It changes no result.
};
constexpr unsigned vector_bytes = ir::lane_count * 4;
constexpr int64_t vector_offset_bytes(int64_t index) { return int64_t{sizeof(ArgumentHeader)} + index * vector_bytes; }

struct WriteOperands {
  TexelOperands place;
  std::array<ir::U32, 4> values;
};

template <class Operands>
auto& lod_of(Operands& operands) {
  return operands.lod;
}
inline ir::I32& lod_of(WriteOperands& operands) { return operands.place.lod; }

template <class Visitor>
void visit_operands(SampleOperands& operands, Visitor&& visit) {
  for (ir::F32& value : operands.coordinates) visit(value);
  for (ir::F32* value : {&operands.reference, &operands.bias, &operands.lod, &operands.min_lod}) visit(*value);
  for (ir::F32& value : operands.gradient_x) visit(value);
  for (ir::F32& value : operands.gradient_y) visit(value);
  for (ir::I32& value : operands.offset) visit(value);
}

template <class Visitor>
void visit_operands(TexelOperands& operands, Visitor&& visit) {
  for (ir::I32& value : operands.coordinates) visit(value);
  visit(operands.lod);
  visit(operands.sample);
}

template <class Visitor>
void visit_operands(WriteOperands& operands, Visitor&& visit) {
  visit_operands(operands.place, visit);
  for (ir::U32& value : operands.values) visit(value);
}

// The coordinates that are filtered over: a cube's are those within a face.
constexpr unsigned axis_count(Dimension dimension) {
  return dimension == Dimension::three ? 3 : dimension == Dimension::two || dimension == Dimension::cube ? 2 : 1;
}

}  // namespace retriever::texture
