// Writes and copies descriptors in the memory of an allocated or a pushed set.
#pragma once

#include <span>

#include "icd/descriptors/descriptor_set_layout.hpp"

namespace retriever::icd {

struct SetMemory {
  const SetShape& shape;
  std::span<std::byte> bytes;
};

class DescriptorUpdateTemplate : public Object<DescriptorUpdateTemplate, VkDescriptorUpdateTemplate> {
 public:
  explicit DescriptorUpdateTemplate(const VkDescriptorUpdateTemplateCreateInfo& info);

  const std::vector<VkDescriptorUpdateTemplateEntry> entries;
  const VkPipelineBindPoint bind_point;  // Where it pushes.
};

// A null view or sampler gives the null descriptor.
texture::ImageDescriptor describe_image(VkImageView view, VkDescriptorType type);
texture::SamplerDescriptor describe_sampler(VkSampler sampler);

void write_immutable_samplers(const SetMemory& set);
// Both throw when the descriptors do not lie in the set.
void write_descriptors(const SetMemory& set, const VkWriteDescriptorSet& write);
void write_descriptors(const SetMemory& set, const DescriptorUpdateTemplate& update, const void* data);

}  // namespace retriever::icd
