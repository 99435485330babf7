// One descriptor set with its layout and pool, written once. Resources fill the bindings from 0, which are visible
// to all stages.
#pragma once

#include "client/device.hpp"

namespace client {

struct Resource {
  VkDescriptorType type;
  VkDescriptorBufferInfo buffer{};
  VkDescriptorImageInfo image{};
  VkBufferView texel_buffer = VK_NULL_HANDLE;
  bool continues_array = false;  // It is the next element of the binding before it.
};

inline Resource uniform_buffer(VkBuffer buffer, VkDeviceSize offset = 0, VkDeviceSize range = VK_WHOLE_SIZE) {
  return {.type = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER, .buffer = {buffer, offset, range}};
}
inline Resource storage_buffer(VkBuffer buffer, VkDeviceSize offset = 0, VkDeviceSize range = VK_WHOLE_SIZE) {
  return {.type = VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, .buffer = {buffer, offset, range}};
}
inline Resource sampled_image(VkImageView view, VkSampler sampler) {
  return {.type = VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, .image = {sampler, view, VK_IMAGE_LAYOUT_GENERAL}};
}
inline Resource storage_image(VkImageView view) {
  return {.type = VK_DESCRIPTOR_TYPE_STORAGE_IMAGE, .image = {VK_NULL_HANDLE, view, VK_IMAGE_LAYOUT_GENERAL}};
}

class Descriptors {
 public:
  Descriptors() = default;
  Descriptors(const Device& device, const std::vector<Resource>& resources);

  operator VkDescriptorSet() const { return set_; }
  VkDescriptorSetLayout layout() const { return layout_; }

 private:
  Owned<VkDescriptorSetLayout> layout_;
  Owned<VkDescriptorPool> pool_;
  VkDescriptorSet set_ = VK_NULL_HANDLE;
};

}  // namespace client
