// Buffers, each an address and a size, and their texel views.
#pragma once

#include <bit>
#include <span>

#include "icd/object.hpp"
#include "texture/sampling/view.hpp"

namespace retriever::icd {

class Buffer : public Object<Buffer, VkBuffer> {
 public:
  explicit Buffer(const VkBufferCreateInfo& info);
  explicit Buffer(std::span<std::byte> range) : address(range.data()), size_bytes(range.size()) {}

  std::byte* address = nullptr;
  const VkDeviceSize size_bytes;
  uint32_t serial = 0;  // What the device's inspector knows it by.
};

// The part of that range that lies in the buffer: empty for a null buffer, or for one without memory.
inline std::span<std::byte> range_of(const Buffer* buffer, VkDeviceSize offset_bytes,
                                     VkDeviceSize size_bytes = VK_WHOLE_SIZE) {
  if (!buffer || !buffer->address || offset_bytes > buffer->size_bytes) return {};
  const VkDeviceSize rest_bytes = buffer->size_bytes - offset_bytes;
  return {buffer->address + offset_bytes, size_bytes < rest_bytes ? size_bytes : rest_bytes};
}

// A device address is the process's own.
inline std::byte* host_address(VkDeviceAddress address) { return std::bit_cast<std::byte*>(address); }

// The address of a range that a command needs whole. Throws unless it lies in the buffer.
std::byte* checked_address(const Buffer& buffer, VkDeviceSize offset_bytes, VkDeviceSize size_bytes);

class BufferView : public Object<BufferView, VkBufferView> {
 public:
  BufferView(texture::RoutineCache& routines, VkFormat format, std::span<std::byte> range)
      : view(routines, format, range.data(), range.size()) {}

  const texture::View view;
  uint32_t serial = 0;
};

}  // namespace retriever::icd
