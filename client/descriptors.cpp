#include "client/descriptors.hpp"

namespace client {

Descriptors::Descriptors(const Device& device, const std::vector<Resource>& resources) {
  const Api& vk = device.vk;
  const auto count = uint32_t(resources.size());
  std::vector<VkDescriptorSetLayoutBinding> bindings;
  std::vector<VkDescriptorPoolSize> sizes;
  for (uint32_t binding = 0; binding < count; ++binding) {
    bindings.push_back({binding, resources[binding].type, 1, VK_SHADER_STAGE_ALL});
    sizes.push_back({resources[binding].type, 1});
  }
  const VkDescriptorSetLayoutCreateInfo layout_info{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                                    .bindingCount = count,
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

  for (uint32_t binding = 0; binding < count; ++binding) {
    const Resource& resource = resources[binding];
    const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                     .dstSet = set_,
                                     .dstBinding = binding,
                                     .descriptorCount = 1,
                                     .descriptorType = resource.type,
                                     .pImageInfo = &resource.image,
                                     .pBufferInfo = &resource.buffer,
                                     .pTexelBufferView = &resource.texel_buffer};
    vk.UpdateDescriptorSets(device, 1, &write, 0, nullptr);
  }
}

}  // namespace client
