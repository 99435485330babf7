// What an image instruction asks of a view.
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

// The operands of any instruction, in the order of visit_operands.
using OperandList = std::array<ir::Value, 18>;

template <class Operands>
OperandList list_operands(Operands operands) {
  OperandList list;
  size_t position = 0;
  visit_operands(operands, [&](ir::Value operand) { list[position++] = operand; });
  return list;
}

template <class Operands>
Operands operands_from(const OperandList& list) {
  Operands operands;
  size_t position = 0;
  visit_operands(operands, [&]<class V>(V& operand) { operand = V(list[position++]); });
  return operands;
}

// Calls action(Operands{}) with the type of the operation's operands.
template <class Action>
auto with_operands_of(Operation operation, Action&& action) {
  if (operation == Operation::write) return action(WriteOperands{});
  return operation == Operation::read ? action(TexelOperands{}) : action(SampleOperands{});
}

// The coordinates that are filtered over: a cube's are those within a face.
constexpr unsigned axis_count(Dimension dimension) {
  return dimension == Dimension::three ? 3 : dimension == Dimension::two || dimension == Dimension::cube ? 2 : 1;
}

}  // namespace retriever::texture
