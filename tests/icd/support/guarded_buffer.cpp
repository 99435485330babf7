#include "icd/support/guarded_buffer.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <cstring>

#include "icd/support/devices.hpp"

namespace support {

GuardedBuffer::GuardedBuffer(const client::Device& device, std::span<const uint8_t> contents) {
  need("VK_EXT_external_memory_host");
  const size_t page_bytes = sysconf(_SC_PAGESIZE);
  const size_t size_bytes = (contents.size() + page_bytes - 1) / page_bytes * page_bytes;
  const size_t mapped_bytes = size_bytes + 2 * page_bytes;
  void* mapped = mmap(nullptr, mapped_bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  mapping_.reset(mapped, [mapped_bytes](void* address) { munmap(address, mapped_bytes); });
  uint8_t* start = static_cast<uint8_t*>(mapped) + page_bytes;
  if (mprotect(start, size_bytes, PROT_READ | PROT_WRITE) != 0) throw std::bad_alloc();
  offset_ = size_bytes - contents.size();
  // Not zeros, so that a read before the contents differs from one that was refused.
  std::memset(start, 0xa5, offset_);
  std::memcpy(start + offset_, contents.data(), contents.size());

  const client::Api& vk = device.vk;
  const auto handle_type = VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;
  const VkExternalMemoryBufferCreateInfo external{.sType = VK_STRUCTURE_TYPE_EXTERNAL_MEMORY_BUFFER_CREATE_INFO,
                                                  .handleTypes = handle_type};
  const VkBufferCreateInfo info{.sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO,
                                .pNext = &external,
                                .size = size_bytes,
                                .usage = VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDEX_BUFFER_BIT};
  buffer_ = device.create(vk.CreateBuffer, vk.DestroyBuffer, info, "vkCreateBuffer");
  VkMemoryHostPointerPropertiesEXT properties{.sType = VK_STRUCTURE_TYPE_MEMORY_HOST_POINTER_PROPERTIES_EXT};
  client::check(vk.GetMemoryHostPointerPropertiesEXT(device, handle_type, start, &properties));
  VkMemoryRequirements requirements{};
  vk.GetBufferMemoryRequirements(device, buffer_, &requirements);
  if (requirements.size > size_bytes) throw client::Unsupported("the device needs bytes after the end of a buffer");
  const VkImportMemoryHostPointerInfoEXT import{VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT, nullptr,
                                                handle_type, start};
  memory_ =
      device.allocate({size_bytes, page_bytes, properties.memoryTypeBits & requirements.memoryTypeBits}, 0, &import);
  client::check(vk.BindBufferMemory(device, buffer_, memory_, 0), "vkBindBufferMemory");
}

}  // namespace support
