#include "spirv/describe.hpp"

#include <algorithm>

#include "ir/memory.hpp"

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

void describe_buffer(Context& context, Pointer& descriptor) {
  context.description.used_sets |= 1U << descriptor.set;
  const DescriptorKind kind = descriptor.binding->kind;
  if (kind != DescriptorKind::buffer && kind != DescriptorKind::dynamic_buffer) return;
  const Type* block = descriptor.pointee;
  while (block->is_array()) block = block->element;
  const Module& module = context.module;
  const std::string name = name_in(module, descriptor.variable);
  const bool is_uniform =
      static_cast<spv::StorageClass>(module.definition(descriptor.variable)[0]) == spv::StorageClass::Uniform &&
      !module.has(block->id, spv::Decoration::BufferBlock);
  std::vector<BufferDescription>& buffers = context.description.buffers;
  buffers.push_back(
      {name.empty() ? name_in(module, block->id) : name, descriptor.set, *descriptor.binding, is_uniform});

  if (!context.source.options.checks_accesses) return;
  const size_t index = fault_index(buffers.size() - 1, context.source.stage == Stage::fragment);
  descriptor.fault = Address(ir::input({ir::PortKind::resources}, ir::Type::i64)) +
                     uint64_t{sizeof(ShaderResources) + index * sizeof(AccessFault)};
  descriptor.is_helper = context.is_helper;
}

void note_fault(const Pointer& pointer, Bool is_in_range, uint64_t size_bytes) {
  constexpr uint64_t far = 0xFFFFFFFE;  // Stands for every greater offset.
  Bool is_fault = !is_in_range;
  // Helpers compute with values from outside their primitive.
  if (pointer.is_helper.present()) is_fault = is_fault & !Bool(ir::read_variable(pointer.is_helper, ir::Type::boolean));
  ir::when(is_fault, [&] {
    Address end = std::min(static_cast<uint64_t>(pointer.displacement), far) + size_bytes;
    if (pointer.offset.present()) end = end + ir::convert<Address>(pointer.offset);
    if (pointer.is_valid.present()) end = select(pointer.is_valid, end, Address(far));
    ir::atomic(ir::Atomic::umin, {.base = Address(pointer.fault)},
               min(end, Address(far)) << uint64_t{32} | ir::convert<Address>(pointer.size_bytes));
  });
}

}  // namespace retriever::spirv
