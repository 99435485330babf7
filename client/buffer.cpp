#include "client/buffer.hpp"

#include <cstring>

namespace client {

Buffer::Buffer(const Device& device, VkDeviceSize size_bytes, VkBufferUsageFlags usage) : size_bytes_(size_bytes) {
  const Api& vk = device.vk;
  const VkBufferCreateInfo info{.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = size_bytes, .usage = usage};
  buffer_ = device.create(vk.CreateBuffer, vk.DestroyBuffer, info, "vkCreateBuffer");
  VkMemoryRequirements requirements{};
  vk.GetBufferMemoryRequirements(device, buffer_, &requirements);
  const VkMemoryAllocateFlagsInfo addressable{.sType = VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_FLAGS_INFO,
                                              .flags = VK_MEMORY_ALLOCATE_DEVICE_ADDRESS_BIT};
  memory_ = device.allocate(requirements, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT,
                            usage & VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT ? &addressable : nullptr);
  check(vk.BindBufferMemory(device, buffer_, memory_, 0), "vkBindBufferMemory");
  check(vk.MapMemory(device, memory_, 0, VK_WHOLE_SIZE, 0, &mapped_), "vkMapMemory");
  std::memset(mapped_, 0, size_bytes);
}

Buffer::Buffer(const Device& device, std::span<const std::byte> contents, VkBufferUsageFlags usage)
    : Buffer(device, contents.size(), usage) {
  std::memcpy(mapped_, contents.data(), contents.size());
}

}  // namespace client
