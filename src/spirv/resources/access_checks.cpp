#include "spirv/resources/access_checks.hpp"

#include <algorithm>
#include <bit>

#include "ir/memory.hpp"
#include "spirv/resources/checked_resources.hpp"
#include "spirv/resources/descriptor.hpp"

namespace retriever::spirv {
namespace {

using enum spv::Op;
using ir::U64;
using Mask = spv::ImageOperandsMask;

U64 call_watch(size_t member_offset_bytes, U64 a, U64 b) {
  return ir::call(ir::load_field<Address>(resources(), member_offset_bytes),
                  ir::load_field<Address>(resources(), offsetof(CheckedResources, watch)), a, b);
}

// Helpers compute with values from outside their primitive.
Bool unless_helper(Bool condition, Value is_helper) {
  return is_helper.present() ? condition & !Bool(ir::read_variable(is_helper, ir::Type::boolean)) : condition;
}

struct ImageInstruction {
  spv::Op op;
  ImageOperation operation;
  uint32_t mask_index;
  bool needs_normalised = false;
  bool compares = false;
};

constexpr ImageInstruction image_instructions[] = {
    {OpImageSampleImplicitLod, ImageOperation::sample, 2, true},
    {OpImageSampleExplicitLod, ImageOperation::sample, 2},
    {OpImageSampleDrefImplicitLod, ImageOperation::sample, 3, true, true},
    {OpImageSampleDrefExplicitLod, ImageOperation::sample, 3, true, true},
    {OpImageSampleProjImplicitLod, ImageOperation::sample, 2, true},
    {OpImageSampleProjExplicitLod, ImageOperation::sample, 2, true},
    {OpImageSampleProjDrefImplicitLod, ImageOperation::sample, 3, true, true},
    {OpImageSampleProjDrefExplicitLod, ImageOperation::sample, 3, true, true},
    {OpImageGather, ImageOperation::gather, 3},
    {OpImageDrefGather, ImageOperation::gather, 3, false, true},
    {OpImageFetch, ImageOperation::fetch, 2},
    {OpImageRead, ImageOperation::read, 2},
    {OpImageWrite, ImageOperation::write, 3},
    {OpImageTexelPointer, ImageOperation::atomic, 3},
};

ImageUse use_of(const Context& context, const Instruction& in, const Image& image) {
  ImageUse use{.format = image.operand.format,
               .dimension = image.operand.dimension,
               .is_64_bit = image.operand.type == ir::Type::i64,
               .is_multisampled = image.operand.multisampled,
               .is_input_attachment = image.is_input_attachment};
  const auto* row = std::ranges::find(image_instructions, in.op, &ImageInstruction::op);
  if (row == std::end(image_instructions)) return use;
  const auto has = [&](Mask operands) {
    return row->mask_index < in.size() && (in[row->mask_index] & static_cast<uint32_t>(operands)) != 0;
  };
  const bool is_signed = has(Mask::SignExtend) || (image.is_signed && !has(Mask::ZeroExtend));
  if (image.operand.type != ir::Type::f32)
    use.type = is_signed ? NumericType::signed_integer : NumericType::unsigned_integer;
  use.operation = row->operation;
  use.needs_normalised = row->needs_normalised;
  use.compares = row->compares;
  use.has_bias_or_offset = has(Mask::Bias | Mask::ConstOffset | Mask::Offset);
  if (in.op == OpImageWrite) use.written_components = std::min(context.type_of(in[2]).slot_count, 4U);
  return use;
}

}  // namespace

void watch_buffer(const Context& context, Pointer& descriptor, size_t buffer) {
  const size_t index = fault_index(buffer, ir::slot_of(context.source.stage));
  descriptor.fault = resources() + uint64_t{sizeof(CheckedResources) + index * sizeof(AccessFault)};
  descriptor.is_helper = context.is_helper;
}

void note_fault(const Pointer& pointer, Bool is_in_range, uint64_t size_bytes) {
  constexpr uint64_t far = 0xFFFFFFFE;  // Stands for every greater offset.
  ir::when(unless_helper(!is_in_range, pointer.is_helper), [&] {
    Address end = std::min(static_cast<uint64_t>(pointer.displacement), far) + size_bytes;
    if (pointer.offset.present()) end = end + ir::convert<Address>(pointer.offset);
    if (pointer.is_valid.present()) end = select(pointer.is_valid, end, Address(far));
    ir::atomic(ir::Atomic::umin, {.base = Address(pointer.fault)},
               min(end, Address(far)) << uint64_t{32} | ir::convert<Address>(pointer.size_bytes));
  });
}

U32 checked_index(const Context& context, const Pointer& array, U32 index) {
  U32 count = array.binding->count;
  if (array.binding->binding == context.layout.sets[array.set].bindings.back().binding) {
    count = min(count, ir::load_field<U32>(resources(),
                                           offsetof(CheckedResources, variable_counts) + array.set * sizeof(uint32_t)));
  }
  ir::when(unless_helper(index >= count, context.is_helper), [&] {
    ir::for_each_distinct(index, [&](Value one) {
      call_watch(offsetof(CheckedResources, note_index), uint64_t{array.set} << 32 | array.binding->binding,
                 ir::convert<U64>(U32(one)));
    });
  });
  return min(index, max(count, U32(1)) - 1U);
}

Address checked_image(const Context& context, const Instruction& in, const Image& image, Slots slots) {
  const ImageUse use = use_of(context, in, image);
  const Address sampler = slots.size() > 1 ? Address(slots[1]) : Address(0);
  const Address access = ir::reserve_frame(sizeof(ImageAccess));
  const auto check = [&](Value one_image, Value one_sampler) {
    ir::store({.base = access}, U64(std::bit_cast<uint64_t>(use)));
    ir::store({.base = access, .displacement = offsetof(ImageAccess, image)}, one_image);
    ir::store({.base = access, .displacement = offsetof(ImageAccess, sampler)}, one_sampler);
    return call_watch(offsetof(CheckedResources, check_image), access,
                      ir::convert<U64>(ir::ballot(unless_helper(ir::active(), context.is_helper))));
  };
  if (!image.operand.non_uniform) return check(ir::first(image.operand.descriptor), ir::first(sampler));

  const Value chosen = ir::make_variable(ir::Type::i64);
  ir::for_each_distinct(image.operand.descriptor, [&](Value one_image) {
    ir::for_each_distinct(sampler,
                          [&](Value one_sampler) { ir::write_variable(chosen, {}, check(one_image, one_sampler)); });
  });
  return Address(ir::read_variable(chosen, ir::Type::i64));
}

}  // namespace retriever::spirv
