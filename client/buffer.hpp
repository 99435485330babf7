// A buffer in its own mapped, coherent memory.
#pragma once

#include <cstddef>
#include <span>

#include "client/device.hpp"

namespace client {

constexpr VkBufferUsageFlags any_buffer_usage =
    VK_BUFFER_USAGE_TRANSFER_SRC_BIT | VK_BUFFER_USAGE_TRANSFER_DST_BIT | VK_BUFFER_USAGE_UNIFORM_TEXEL_BUFFER_BIT |
    VK_BUFFER_USAGE_STORAGE_TEXEL_BUFFER_BIT | VK_BUFFER_USAGE_UNIFORM_BUFFER_BIT | VK_BUFFER_USAGE_STORAGE_BUFFER_BIT |
    VK_BUFFER_USAGE_INDEX_BUFFER_BIT | VK_BUFFER_USAGE_VERTEX_BUFFER_BIT | VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT;

// For a device with VK_EXT_transform_feedback.
constexpr VkBufferUsageFlags feedback_buffer_usage = any_buffer_usage |
                                                     VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT |
                                                     VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT;

class Buffer {
 public:
  Buffer() = default;
  // Filled with zeros.
  Buffer(const Device& device, VkDeviceSize size_bytes, VkBufferUsageFlags usage = any_buffer_usage);
  Buffer(const Device& device, std::span<const std::byte> contents, VkBufferUsageFlags usage = any_buffer_usage);

  // A copy of any contiguous range: an array, a vector, a span.
  template <typename Range>
  static Buffer of(const Device& device, const Range& contents, VkBufferUsageFlags usage = any_buffer_usage) {
    return Buffer(device, std::as_bytes(std::span(contents)), usage);
  }

  operator VkBuffer() const { return buffer_; }
  VkDeviceSize size_bytes() const { return size_bytes_; }

  template <typename Element>
  std::span<Element> as() const {
    return {static_cast<Element*>(mapped_), size_bytes_ / sizeof(Element)};
  }

 private:
  Owned<VkDeviceMemory> memory_;
  Owned<VkBuffer> buffer_;
  VkDeviceSize size_bytes_ = 0;
  void* mapped_ = nullptr;
};

}  // namespace client
