#include "spirv/resources/describe.hpp"

#include <algorithm>

namespace retriever::spirv {
namespace {

std::string name_in(const Module& module, Id id) {
  for (const Instruction& in : module.declarations()) {
    if (in.op == spv::Op::OpName && in[0] == id) return std::string(in.string(1));
  }
  return {};
}

NumericType numeric_type(const Type& scalar) {
  if (scalar.is_float) return NumericType::floating;
  return scalar.is_signed ? NumericType::signed_integer : NumericType::unsigned_integer;
}

}  // namespace

void describe_input(Context& context, Id id, const InterfaceVariable& variable) {
  std::vector<InputDescription>& inputs = context.description.inputs;
  const size_t earlier = inputs.size();
  for (const InterfaceSlot& slot : variable.slots) {
    if (slot.built_in) continue;
    const bool is_64_bit = ir::bit_width(slot.type->widest) == 64;
    if (inputs.size() == earlier || inputs.back().location != slot.index / 4) {
      inputs.push_back({name_in(context.module, id), slot.index / 4, numeric_type(*slot.type), is_64_bit});
    }
    inputs.back().word_count = slot.index % 4 + (is_64_bit ? 2 : 1);
  }
}

void describe_output(Context& context, const InterfaceVariable& variable) {
  Description& description = context.description;
  for (const InterfaceSlot& slot : variable.slots) {
    description.writes_point_size |= slot.is_written && slot.built_in == spv::BuiltIn::PointSize;
    if (slot.built_in || slot.location_kind != ir::PortKind::location) continue;
    description.declares_alpha |= slot.index == 3;
    if (slot.is_written) description.written_locations |= 1U << slot.index / 4;
  }
}

std::optional<size_t> describe_descriptor(Context& context, const Pointer& descriptor) {
  Description& description = context.description;
  description.used_sets |= 1U << descriptor.set;
  const Module& module = context.module;
  DescriptorDescription variable{name_in(module, descriptor.variable), descriptor.set, *descriptor.binding};
  const DescriptorKind kind = descriptor.binding->kind;
  if (kind == DescriptorKind::inline_block) return std::nullopt;
  if (kind != DescriptorKind::buffer && kind != DescriptorKind::dynamic_buffer) {
    variable.input_index = module.decoration(descriptor.variable, spv::Decoration::InputAttachmentIndex);
    description.images.push_back(std::move(variable));
    return std::nullopt;
  }
  const Type* block = descriptor.pointee;
  while (block->is_array()) block = block->element;
  if (variable.name.empty()) variable.name = name_in(module, block->id);
  variable.is_uniform =
      static_cast<spv::StorageClass>(module.definition(descriptor.variable)[0]) == spv::StorageClass::Uniform &&
      !module.has(block->id, spv::Decoration::BufferBlock);
  description.buffers.push_back(std::move(variable));
  return description.buffers.size() - 1;
}

void describe_push_constants(Context& context) {
  const ir::Function& body = context.shader.body;
  for (const ir::Instruction& load : body.instructions) {
    if (load.op != ir::Op::load || load.operands[1] != ir::no_id) continue;
    const ir::Instruction& base = body[load.operands[0]];
    if (base.op != ir::Op::input || ir::Port::of(base).kind != ir::PortKind::resources) continue;
    const uint64_t first = load.immediate - offsetof(ShaderResources, push_constants);
    for (uint64_t byte = first; byte < max_push_constant_bytes && byte < first + ir::byte_size(load.type); byte += 4)
      context.description.push_words |= uint64_t{1} << byte / 4;
  }
}

}  // namespace retriever::spirv
