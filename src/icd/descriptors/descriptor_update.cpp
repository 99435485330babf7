#include "icd/descriptors/descriptor_update.hpp"

#include <algorithm>
#include <cstring>

#include "base/error.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/descriptors/descriptor_pool.hpp"
#include "icd/descriptors/sampler.hpp"
#include "icd/device/device.hpp"
#include "icd/device/limits.hpp"
#include "icd/memory/buffer.hpp"
#include "icd/memory/image_view.hpp"

namespace retriever::icd {
namespace {

using spirv::DescriptorKind;

// Walks through consecutive descriptors, or the bytes of inline blocks: past a binding's end comes the next binding.
class Cursor {
 public:
  Cursor(const SetMemory& set, uint32_t binding, uint32_t element)
      : set_(set),
        binding_(std::ranges::lower_bound(set.shape.bindings, binding, {}, &DescriptorBinding::binding)),
        element_(element) {}

  std::byte* next() {
    const auto end = set_.shape.bindings.end();
    while (binding_ != end && element_ >= binding_->count) element_ -= binding_++->count;
    if (binding_ == end) fail_invalid("the update goes past the set's last descriptor");
    const size_t offset_bytes = binding_->offset_bytes + size_t{element_++} * binding_->stride_bytes;
    if (offset_bytes >= set_.bytes.size()) fail_invalid("the update goes past the set's variable descriptor count");
    return set_.bytes.data() + offset_bytes;
  }

  // Of the descriptor that next() gave.
  const DescriptorBinding& binding() const { return *binding_; }

 private:
  SetMemory set_;
  std::vector<DescriptorBinding>::const_iterator binding_;
  uint32_t element_;
};

// A template's data need not be aligned.
template <class T>
T load(const std::byte* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

template <class T>
void store(std::byte* bytes, const T& value) {
  std::memcpy(bytes, &value, sizeof value);
}

texture::ImageDescriptor describe_texels(const BufferView* view) {
  if (!view) return {};
  texture::ImageDescriptor descriptor = view->view.descriptor();
  descriptor.serial = view->serial;
  return descriptor;
}

spirv::BufferDescriptor describe_buffer(const VkDescriptorBufferInfo& info) {
  const Buffer* buffer = Buffer::from(info.buffer);
  const auto range = range_of(buffer, info.offset, info.range);
  return {range.data(), static_cast<uint32_t>(std::min<size_t>(range.size(), max_buffer_range_bytes)),
          buffer ? buffer->serial : 0};
}

bool is_texel_buffer(VkDescriptorType type) {
  return type == VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER || type == VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER;
}

void write_one(std::byte* to, const DescriptorBinding& binding, VkDescriptorType type, const std::byte* from) {
  DescriptorKind kind = binding.kind;
  if (kind == DescriptorKind::any) {
    kind = kind_of(type);
    if (descriptor_bytes(type) > binding.stride_bytes) fail_invalid("the binding's list lacks %s", name_of(type));
    std::memset(to, 0, binding.stride_bytes);
  }
  if (kind == DescriptorKind::inline_block) return store(to, *from);
  if (kind == DescriptorKind::buffer || kind == DescriptorKind::dynamic_buffer) {
    return store(to, describe_buffer(load<VkDescriptorBufferInfo>(from)));
  }
  if (is_texel_buffer(type)) return store(to, describe_texels(BufferView::from(load<VkBufferView>(from))));

  if (kind != DescriptorKind::sampler) {
    store(to, describe_image(load<VkImageView>(from + offsetof(VkDescriptorImageInfo, imageView)), type));
    to += sizeof(texture::ImageDescriptor);
  }
  if (kind != DescriptorKind::image && binding.immutable_samplers.empty())
    store(to, describe_sampler(load<VkSampler>(from + offsetof(VkDescriptorImageInfo, sampler))));
}

void write_entry(const SetMemory& set, const VkDescriptorUpdateTemplateEntry& entry, const void* data) {
  const size_t stride_bytes = entry.descriptorType == VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK ? 1 : entry.stride;
  Cursor cursor(set, entry.dstBinding, entry.dstArrayElement);
  for (uint32_t index = 0; index < entry.descriptorCount; ++index) {
    std::byte* descriptor = cursor.next();
    write_one(descriptor, cursor.binding(), entry.descriptorType,
              static_cast<const std::byte*>(data) + entry.offset + index * stride_bytes);
  }
}

void copy_descriptors(const VkCopyDescriptorSet& copy) {
  Cursor source(DescriptorSet::from(copy.srcSet)->memory(), copy.srcBinding, copy.srcArrayElement);
  Cursor destination(DescriptorSet::from(copy.dstSet)->memory(), copy.dstBinding, copy.dstArrayElement);
  for (uint32_t index = 0; index < copy.descriptorCount; ++index) {
    const std::byte* from = source.next();
    std::byte* to = destination.next();
    const DescriptorBinding& binding = destination.binding();
    const bool is_mutable = binding.kind == DescriptorKind::any || source.binding().kind == DescriptorKind::any;
    const uint32_t size_bytes = std::min(binding.stride_bytes, source.binding().stride_bytes);
    if (!is_mutable && binding.stride_bytes != source.binding().stride_bytes)
      fail_invalid("the copied descriptors differ in type");
    std::memmove(to, from, binding.immutable_samplers.empty() ? size_bytes : binding.sampler_offset_bytes);
    if (binding.kind == DescriptorKind::any) std::memset(to + size_bytes, 0, binding.stride_bytes - size_bytes);
  }
}

}  // namespace

DescriptorUpdateTemplate::DescriptorUpdateTemplate(const VkDescriptorUpdateTemplateCreateInfo& info)
    : entries(info.pDescriptorUpdateEntries, info.pDescriptorUpdateEntries + info.descriptorUpdateEntryCount),
      bind_point(info.templateType == VK_DESCRIPTOR_UPDATE_TEMPLATE_TYPE_PUSH_DESCRIPTORS
                     ? info.pipelineBindPoint
                     : VK_PIPELINE_BIND_POINT_GRAPHICS) {}

texture::ImageDescriptor describe_image(VkImageView view, VkDescriptorType type) {
  return view ? ImageView::from(view)->describe(type) : texture::ImageDescriptor{};
}

texture::SamplerDescriptor describe_sampler(VkSampler sampler) {
  return sampler ? Sampler::from(sampler)->descriptor : texture::SamplerDescriptor{};
}

void write_immutable_samplers(const SetMemory& set) {
  for (const DescriptorBinding& binding : set.shape.bindings) {
    size_t offset_bytes = binding.offset_bytes + binding.sampler_offset_bytes;
    for (const texture::SamplerDescriptor& sampler : binding.immutable_samplers) {
      if (offset_bytes < set.bytes.size()) store(set.bytes.data() + offset_bytes, sampler);
      offset_bytes += binding.stride_bytes;
    }
  }
}

void write_descriptors(const SetMemory& set, const VkWriteDescriptorSet& write) {
  const auto write_from = [&](const void* data, size_t stride_bytes) {
    write_entry(set,
                {write.dstBinding, write.dstArrayElement, write.descriptorCount, write.descriptorType, 0, stride_bytes},
                data);
  };
  switch (write.descriptorType) {
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER:
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC:
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC:
      return write_from(write.pBufferInfo, sizeof(VkDescriptorBufferInfo));
    case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER:
    case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER: return write_from(write.pTexelBufferView, sizeof(VkBufferView));
    case VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK: {
      auto* block = find_in_chain<VkWriteDescriptorSetInlineUniformBlock>(write.pNext);
      if (!block) fail_invalid("the write lacks its VkWriteDescriptorSetInlineUniformBlock");
      return write_from(block->pData, 1);
    }
    default: return write_from(write.pImageInfo, sizeof(VkDescriptorImageInfo));
  }
}

void write_descriptors(const SetMemory& set, const DescriptorUpdateTemplate& update, const void* data) {
  for (const VkDescriptorUpdateTemplateEntry& entry : update.entries) write_entry(set, entry, data);
}

void api::update_descriptor_sets(Device&, uint32_t write_count, const VkWriteDescriptorSet* writes, uint32_t copy_count,
                                 const VkCopyDescriptorSet* copies) {
  for (const VkWriteDescriptorSet& write : std::span(writes, write_count)) {
    write_descriptors(DescriptorSet::from(write.dstSet)->memory(), write);
  }
  for (const VkCopyDescriptorSet& copy : std::span(copies, copy_count)) copy_descriptors(copy);
}

void api::update_descriptor_set_with_template(Device&, DescriptorSet& set, DescriptorUpdateTemplate& update,
                                              const void* data) {
  write_descriptors(set.memory(), update, data);
}

VkResult api::create_descriptor_update_template(Device& device, const VkDescriptorUpdateTemplateCreateInfo& info,
                                                Callbacks callbacks, VkDescriptorUpdateTemplate* handle) {
  return create<DescriptorUpdateTemplate>(device, callbacks, handle, info);
}

void api::destroy_descriptor_update_template(Device& device, DescriptorUpdateTemplate* update, Callbacks callbacks) {
  destroy(device, update, callbacks);
}

}  // namespace retriever::icd
