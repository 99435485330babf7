#include "wsi/pixels.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace retriever::wsi {
namespace {

constexpr uint32_t texel_bytes = 4;
constexpr unsigned alpha = 3;

static_assert(std::endian::native == std::endian::little);

// Rounds to the nearest value that the mask's bits can hold.
uint32_t place(uint32_t value, uint32_t mask) {
  if (mask == 0) return 0;
  const int shift = std::countr_zero(mask);
  return static_cast<uint32_t>((uint64_t{value} * (mask >> shift) + 127) / 255) << shift;
}

}  // namespace

PixelPacker::PixelPacker(VkFormat format, bool is_opaque, const PixelLayout& layout) : layout_(layout) {
  const auto& texel_masks = (is_blue_first(format) ? bgra_layout : rgba_layout).masks;
  is_copy_ = layout.pixel_bytes == texel_bytes && !layout.is_big_endian && !(is_opaque && layout.has_alpha()) &&
             std::equal(texel_masks.begin(), texel_masks.begin() + alpha, layout.masks.begin());
  for (unsigned channel = 0; channel < texel_masks.size(); ++channel) {
    auto& bits = bits_[std::countr_zero(texel_masks[channel]) / 8];
    for (uint32_t value = 0; value < bits.size(); ++value) {
      const uint32_t placed = place(channel == alpha && is_opaque ? 255 : value, layout.masks[channel]);
      bits[value] = layout.is_big_endian ? __builtin_bswap32(placed) >> (32 - 8 * layout.pixel_bytes) : placed;
    }
  }
}

void PixelPacker::pack(const texture::Surface& image, const VkRect2D& area, std::byte* pixels) const {
  const std::byte* texels = image.address + static_cast<size_t>(area.offset.y) * image.row_pitch_bytes +
                            static_cast<size_t>(area.offset.x) * texel_bytes;
  const size_t row_bytes = layout_.row_bytes(area.extent.width);
  for (size_t y = 0; y < area.extent.height; ++y) {
    pack_row(reinterpret_cast<const uint8_t*>(texels + y * image.row_pitch_bytes), area.extent.width,
             pixels + y * row_bytes);
  }
}

void PixelPacker::pack_row(const uint8_t* texels, uint32_t width, std::byte* pixels) const {
  const auto convert = [&](size_t pixel_bytes) {
    for (const uint8_t* end = texels + size_t{width} * texel_bytes; texels != end; texels += texel_bytes) {
      const uint32_t pixel = bits_[0][texels[0]] | bits_[1][texels[1]] | bits_[2][texels[2]] | bits_[3][texels[3]];
      std::memcpy(pixels, &pixel, pixel_bytes);
      pixels += pixel_bytes;
    }
  };
  if (is_copy_) {
    std::memcpy(pixels, texels, size_t{width} * texel_bytes);
  } else if (layout_.pixel_bytes == 4) {
    convert(4);  // A constant size makes each copy one store.
  } else if (layout_.pixel_bytes == 2) {
    convert(2);
  } else {
    convert(layout_.pixel_bytes);
  }
}

}  // namespace retriever::wsi
