#include "icd/descriptors/descriptor_set_layout.hpp"

#include <algorithm>

#include "base/align.hpp"
#include "base/error.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/descriptors/sampler.hpp"
#include "icd/device/device.hpp"
#include "icd/device/limits.hpp"

namespace retriever::icd {
namespace {

using spirv::DescriptorKind;

constexpr uint32_t buffer_bytes = sizeof(spirv::BufferDescriptor);
constexpr uint32_t image_bytes = sizeof(texture::ImageDescriptor);
constexpr uint32_t sampler_bytes = sizeof(texture::SamplerDescriptor);

struct DescriptorType {
  VkDescriptorType type;
  DescriptorKind kind;
  uint32_t stride_bytes;
};

constexpr DescriptorType descriptor_types[] = {
    {VK_DESCRIPTOR_TYPE_SAMPLER, DescriptorKind::sampler, sampler_bytes},
    {VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, DescriptorKind::image_sampler, image_bytes + sampler_bytes},
    {VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE, DescriptorKind::image, image_bytes},
    {VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, DescriptorKind::image, image_bytes},
    {VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, DescriptorKind::image, image_bytes},
    {VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER, DescriptorKind::image, image_bytes},
    {VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, DescriptorKind::image, image_bytes},
    {VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, DescriptorKind::buffer, buffer_bytes},
    {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, DescriptorKind::buffer, buffer_bytes},
    {VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC, DescriptorKind::dynamic_buffer, buffer_bytes},
    {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC, DescriptorKind::dynamic_buffer, buffer_bytes},
    {VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, DescriptorKind::inline_block, 1},
};

const DescriptorType& row_of(VkDescriptorType type) {
  const auto* row = std::ranges::find(descriptor_types, type, &DescriptorType::type);
  if (row == std::end(descriptor_types)) fail_unsupported("%s is not supported", name_of(type));
  return *row;
}

std::span<const VkDescriptorType> mutable_types(const VkDescriptorSetLayoutCreateInfo& info, uint32_t index) {
  auto* lists = find_in_chain<VkMutableDescriptorTypeCreateInfoEXT>(info.pNext);
  if (!lists || index >= lists->mutableDescriptorTypeListCount) return {};
  const VkMutableDescriptorTypeListEXT& list = lists->pMutableDescriptorTypeLists[index];
  return {list.pDescriptorTypes, list.descriptorTypeCount};
}

// An element is exactly as large as the largest type: that is how an application finds it in a descriptor buffer.
DescriptorBinding describe_mutable(const VkDescriptorSetLayoutBinding& given, std::span<const VkDescriptorType> types) {
  DescriptorBinding binding{
      {.binding = given.binding, .kind = DescriptorKind::any, .count = given.descriptorCount, .stride_bytes = 0}};
  for (const VkDescriptorType type : types)
    binding.stride_bytes = std::max(binding.stride_bytes, descriptor_bytes(type));
  if (binding.stride_bytes > image_bytes && std::ranges::count(types, VK_DESCRIPTOR_TYPE_SAMPLER) == 0)
    binding.sampler_offset_bytes = image_bytes;
  return binding;
}

DescriptorBinding describe(const VkDescriptorSetLayoutBinding& given) {
  const DescriptorType* type = &row_of(given.descriptorType);
  DescriptorBinding binding{{
      .binding = given.binding,
      .kind = type->kind,
      .count = given.descriptorCount,
      .stride_bytes = type->stride_bytes,
      .sampler_offset_bytes = type->kind == DescriptorKind::image_sampler ? image_bytes : 0,
  }};
  const bool has_sampler = type->kind == DescriptorKind::sampler || type->kind == DescriptorKind::image_sampler;
  if (has_sampler && given.pImmutableSamplers) {
    for (VkSampler sampler : std::span(given.pImmutableSamplers, given.descriptorCount)) {
      binding.immutable_samplers.push_back(Sampler::from(sampler)->descriptor);
    }
  }
  return binding;
}

const VkDescriptorSetLayoutBinding* find_variable_binding(const VkDescriptorSetLayoutCreateInfo& info) {
  auto* flags = find_in_chain<VkDescriptorSetLayoutBindingFlagsCreateInfo>(info.pNext);
  for (uint32_t index = 0; flags && index < flags->bindingCount; ++index) {
    if (flags->pBindingFlags[index] & VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT)
      return info.pBindings + index;
  }
  return nullptr;
}

// The most descriptors that one set can hold: enough for every kind's limit, and few enough for 32-bit offsets.
constexpr uint64_t set_capacity = uint64_t{8} * max_descriptors;

uint64_t count_descriptors(const VkDescriptorSetLayoutCreateInfo& info) {
  uint64_t count = 0;
  for (const auto& binding : std::span(info.pBindings, info.bindingCount)) count += binding.descriptorCount;
  return count;
}

}  // namespace

DescriptorKind kind_of(VkDescriptorType type) { return row_of(type).kind; }
uint32_t descriptor_bytes(VkDescriptorType type) { return row_of(type).stride_bytes; }

SetShape::SetShape(const VkDescriptorSetLayoutCreateInfo& info) {
  if (count_descriptors(info) > set_capacity) fail_unsupported("the set layout has too many descriptors");
  auto* flags = find_in_chain<VkDescriptorSetLayoutBindingFlagsCreateInfo>(info.pNext);
  constexpr VkDescriptorBindingFlags gaps =
      VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT | VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT;
  const bool is_in_buffer = (info.flags & VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT) &&
                            !(info.flags & VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT);
  for (uint32_t index = 0; index < info.bindingCount; ++index) {
    const VkDescriptorSetLayoutBinding& given = info.pBindings[index];
    if (given.descriptorCount == 0) continue;
    const bool is_mutable = given.descriptorType == VK_DESCRIPTOR_TYPE_MUTABLE_EXT;
    bindings.push_back(is_mutable ? describe_mutable(given, mutable_types(info, index)) : describe(given));
    bindings.back().may_have_gaps =
        is_mutable || is_in_buffer || (flags && index < flags->bindingCount && (flags->pBindingFlags[index] & gaps));
  }
  std::ranges::sort(bindings, {}, &DescriptorBinding::binding);
  const VkDescriptorSetLayoutBinding* variable = find_variable_binding(info);
  has_variable_count = variable && variable->descriptorCount;
  // A buffer holds no count.
  if (has_variable_count && !is_in_buffer) {
    // A shader bounds its reads of an inline block by the layout's size, so all of that must be there.
    bindings.back().is_cut = bindings.back().kind != DescriptorKind::inline_block;
  }
  uint32_t end_bytes = 0;
  Hash hash;
  for (DescriptorBinding& binding : bindings) {
    binding.offset_bytes =
        align_up<uint32_t>(end_bytes + (binding.is_cut ? sizeof(uint32_t) : 0), binding_alignment_bytes);
    end_bytes = binding.offset_bytes + binding.count * binding.stride_bytes;
    binding.first_dynamic_offset = dynamic_offset_count;
    if (binding.kind == DescriptorKind::dynamic_buffer) dynamic_offset_count += binding.count;
    hash = hash_object<spirv::BindingLayout>(binding, hash);
  }
  signature = hash.low | 1;  // Never 0.
}

size_t SetShape::size_bytes(uint32_t variable_count) const {
  if (bindings.empty()) return 0;
  const DescriptorBinding& last = bindings.back();
  return last.offset_bytes +
         size_t{last.is_cut ? std::min(variable_count, last.count) : last.count} * last.stride_bytes;
}

PipelineLayout::PipelineLayout(const VkPipelineLayoutCreateInfo& info) {
  if (info.setLayoutCount > sets.size()) {
    fail_invalid("%u descriptor sets exceed maxBoundDescriptorSets, %zu", info.setLayoutCount, sets.size());
  }
  for (uint32_t set = 0; set < info.setLayoutCount; ++set) {
    if (!info.pSetLayouts[set]) continue;
    sets[set] = DescriptorSetLayout::from(info.pSetLayouts[set])->shape;
    resources.sets[set].bindings.assign(sets[set]->bindings.begin(), sets[set]->bindings.end());
  }
  for (const VkPushConstantRange& range : std::span(info.pPushConstantRanges, info.pushConstantRangeCount))
    push_signature += hash_object(range).low;
}

VkResult api::create_descriptor_set_layout(Device& device, const VkDescriptorSetLayoutCreateInfo& info,
                                           Callbacks callbacks, VkDescriptorSetLayout* handle) {
  return create<DescriptorSetLayout>(device, callbacks, handle, info);
}

void api::destroy_descriptor_set_layout(Device& device, DescriptorSetLayout* layout, Callbacks callbacks) {
  destroy(device, layout, callbacks);
}

void api::get_descriptor_set_layout_support(Device&, const VkDescriptorSetLayoutCreateInfo& info,
                                            VkDescriptorSetLayoutSupport& support) {
  const uint64_t count = count_descriptors(info);
  support.supported = count <= set_capacity;
  auto* variable_support = find_in_chain<VkDescriptorSetVariableDescriptorCountLayoutSupport>(support.pNext);
  if (!variable_support) return;
  variable_support->maxVariableDescriptorCount = 0;
  if (const auto* variable = find_variable_binding(info); variable && support.supported) {
    const bool is_block = variable->descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK;
    variable_support->maxVariableDescriptorCount = std::min<uint64_t>(
        is_block ? max_inline_block_bytes : max_descriptors, set_capacity - (count - variable->descriptorCount));
  }
}

VkResult api::create_pipeline_layout(Device& device, const VkPipelineLayoutCreateInfo& info, Callbacks callbacks,
                                     VkPipelineLayout* handle) {
  return create<PipelineLayout>(device, callbacks, handle, info);
}

void api::destroy_pipeline_layout(Device& device, PipelineLayout* layout, Callbacks callbacks) {
  destroy(device, layout, callbacks);
}

}  // namespace retriever::icd
