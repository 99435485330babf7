// A texel buffer that is given by its address has no view. It uses the routines of one that stands for its format.
#pragma once

#include <map>
#include <mutex>

#include "icd/memory/buffer.hpp"

namespace retriever::icd {

class Device;

// Any thread may use it.
class TexelFormats {
 public:
  texture::ImageDescriptor describe(Device& device, VkFormat format, std::span<std::byte> range);

 private:
  std::mutex mutex_;
  std::map<VkFormat, BufferView> views_;
};

}  // namespace retriever::icd
