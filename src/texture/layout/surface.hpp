// One plane of one mip level, as memory: what the rasteriser and the transfer commands work on.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstddef>
#include <cstdint>

namespace retriever::texture {

// Rows are linear. An image that can be an attachment has memory up to an even width and height, so that whole 2x2
// quads can be read and written. Depth (D16_UNORM, X8_D24_UNORM_PACK32 or D32_SFLOAT) and stencil (S8_UINT) are
// separate planes, and each sample is a separate picture.
struct Surface {
  std::byte* address = nullptr;
  VkFormat format = VK_FORMAT_UNDEFINED;
  uint32_t width = 0;
  uint32_t height = 0;
  uint32_t row_pitch_bytes = 0;
  uint64_t layer_pitch_bytes = 0;  // Between array layers, or the slices of a 3D image.
  uint64_t sample_pitch_bytes = 0;
  uint32_t samples = 1;
};

}  // namespace retriever::texture
