#include "icd/support/guarded_buffer.hpp"

#include <algorithm>

namespace support {

GuardedBuffer::GuardedBuffer(const client::Device& device, std::span<const uint8_t> contents) {
  const client::Api& vk = device.vk;
  const size_t size_bytes = (contents.size() + page_bytes() - 1) / page_bytes() * page_bytes();
  const VkExternalMemoryBufferCreateInfo external{.sType = VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO,
                                                  .handleTypes = guarded_handle_type};
  const VkBufferCreateInfo info{.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                .pNext = &external,
                                .size = size_bytes,
                                .usage = VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT};
  buffer_ = device.create(vk.CreateBuffer, vk.DestroyBuffer, info, "vkCreateBuffer");
  VkMemoryRequirements requirements{};
  vk.GetBufferMemoryRequirements(device, buffer_, &requirements);
  if (requirements.size > size_bytes) throw client::Unsupported("the device needs bytes after the end of a buffer");
  memory_.emplace(device, size_bytes, requirements.memoryTypeBits);
  offset_ = size_bytes - contents.size();
  std::ranges::copy(contents, memory_->bytes().data() + offset_);
  client::check(vk.BindBufferMemory(device, buffer_, *memory_, 0), "vkBindBufferMemory");
}

}  // namespace support
