#include "client/descriptors.hpp"

namespace client {

Descriptors::Descriptors(const Device& device, const std::vector<Resource>& resources) {
  const Api& vk = device.vk;
  const auto count = uint32_t(resources.size());
  std::vector<VkDescriptorSetLayoutBinding> bindings;
  std::vector<VkDescriptorPoolSize> sizes;
  std::vector<VkWriteDescriptorSet> writes;
  for (const Resource& resource : resources) {
    if (!resource.continues_array)
      bindings.push_back({uint32_t(bindings.size()), resource.type, 0, VK_SHADER_STAGE_ALL});
    sizes.push_back({resource.type, 1});
    writes.push_back({.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                      .dstBinding = bindings.back().binding,
                      .dstArrayElement = bindings.back().descriptorCount++,
                      .descriptorCount = 1,
                      .descriptorType = resource.type,
                      .pImageInfo = &resource.image,
                      .pBufferInfo = &resource.buffer,
                      .pTexelBufferView = &resource.texel_buffer});
  }
  const VkDescriptorSetLayoutCreateInfo layout_info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                                    .bindingCount = uint32_t(bindings.size()),
                                                    .pBindings = bindings.data()};
  layout_ = device.create(vk.CreateDescriptorSetLayout, vk.DestroyDescriptorSetLayout, layout_info,
                          "vkCreateDescriptorSetLayout");
  const VkDescriptorPoolCreateInfo pool_info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO,
                                             .maxSets = 1,
                                             .poolSizeCount = count,
                                             .pPoolSizes = sizes.data()};
  pool_ = device.create(vk.CreateDescriptorPool, vk.DestroyDescriptorPool, pool_info, "vkCreateDescriptorPool");
  const VkDescriptorSetAllocateInfo set_info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO,
                                             .descriptorPool = pool_,
                                             .descriptorSetCount = 1,
                                             .pSetLayouts = layout_.address()};
  check(vk.AllocateDescriptorSets(device, &set_info, &set_), "vkAllocateDescriptorSets");

  for (VkWriteDescriptorSet& write : writes) write.dstSet = set_;
  vk.UpdateDescriptorSets(device, count, writes.data(), 0, nullptr);
}

}  // namespace client
