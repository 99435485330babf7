// A buffer between two unmapped pages, whose contents end at its last byte: a read past them kills the test.
#pragma once

#include <optional>
#include <span>

#include "icd/support/guarded_memory.hpp"

namespace support {

class GuardedBuffer {
 public:
  GuardedBuffer(const client::Device& device, std::span<const uint8_t> contents);

  operator VkBuffer() const { return buffer_; }
  // Where the contents begin.
  VkDeviceSize offset() const { return offset_; }

 private:
  std::optional<GuardedMemory> memory_;
  client::Owned<VkBuffer> buffer_;
  VkDeviceSize offset_ = 0;
};

}  // namespace support
