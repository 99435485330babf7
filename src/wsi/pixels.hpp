// Turns a swapchain image's texels into the pixels that a window or a file takes.
#pragma once

#include <array>

#include "base/align.hpp"
#include "texture/layout/surface.hpp"

namespace retriever::wsi {

struct PixelLayout {
  std::array<uint32_t, 4> masks{};  // Red, green, blue and alpha.
  uint32_t pixel_bytes = 4;
  uint32_t row_alignment_bytes = 4;
  bool is_big_endian = false;

  bool has_alpha() const { return masks[3] != 0; }
  size_t row_bytes(uint32_t width) const { return align_up(size_t{width} * pixel_bytes, row_alignment_bytes); }
};

constexpr PixelLayout rgba_layout{{0xFF, 0xFF00, 0xFF0000, 0xFF000000}};
constexpr PixelLayout bgra_layout{{0xFF0000, 0xFF00, 0xFF, 0xFF000000}};

// `format` is one of surface_formats.
constexpr bool is_blue_first(VkFormat format) {
  return format == VK_FORMAT_B8G8R8A8_UNORM || format == VK_FORMAT_B8G8R8A8_SRGB;
}

class PixelPacker {
 public:
  // `format` is one of surface_formats. An opaque image's alpha is one, whatever it holds.
  PixelPacker(VkFormat format, bool is_opaque, const PixelLayout& layout);

  // Whether the texels already are such pixels.
  bool is_copy() const { return is_copy_; }
  // The rows follow each other at the layout's row_bytes.
  void pack(const texture::Surface& image, const VkRect2D& area, std::byte* pixels) const;

 private:
  void pack_row(const uint8_t* texels, uint32_t width, std::byte* pixels) const;

  PixelLayout layout_;
  bool is_copy_;
  // For each byte of a texel and each of its values, the bits that it sets in a pixel.
  std::array<std::array<uint32_t, 256>, 4> bits_{};
};

}  // namespace retriever::wsi
