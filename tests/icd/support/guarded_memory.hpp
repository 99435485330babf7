// Imported memory between two unmapped pages: an access beyond either end kills the test.
#pragma once

#include <memory>
#include <span>

#include "client/device.hpp"

namespace support {

constexpr auto guarded_handle_type = VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT;

size_t page_bytes();

class GuardedMemory {
 public:
  // The size is rounded up to whole pages. They are filled with 0xa5, so that a read of them differs from a refused
  // one.
  GuardedMemory(const client::Device& device, size_t size_bytes, uint32_t memory_types = ~0U);

  operator VkDeviceMemory() const { return memory_; }
  std::span<uint8_t> bytes() const { return bytes_; }

 private:
  std::shared_ptr<void> mapping_;
  std::span<uint8_t> bytes_;
  client::Owned<VkDeviceMemory> memory_;
};

}  // namespace support
