#include <cstring>

#include "format/pack.hpp"
#include "texture/transfer/bands.hpp"
#include "texture/transfer/transfer.hpp"

namespace retriever::texture {
namespace {

// A whole number of texels of every size.
using Pattern = std::array<std::byte, 192>;

Pattern repeat_texel(const format::Format& format, const VkClearValue& value) {
  const std::array<uint32_t, 4> texel = format::pack_texel(format, value);
  Pattern pattern;
  std::memcpy(pattern.data(), texel.data(), sizeof texel);
  for (size_t filled = format.size_bytes; filled < pattern.size(); filled *= 2) {
    std::memcpy(pattern.data() + filled, pattern.data(), std::min(filled, pattern.size() - filled));
  }
  return pattern;
}

void fill_row(std::byte* row, uint64_t size_bytes, const Pattern& pattern) {
  uint64_t done = 0;
  for (; done + pattern.size() <= size_bytes; done += pattern.size()) {
    std::memcpy(row + done, pattern.data(), pattern.size());
  }
  std::memcpy(row + done, pattern.data(), size_bytes - done);
}

}  // namespace

void clear_surface(const Surface& surface, const VkClearValue& value, const VkRect2D& area, uint32_t layer_count,
                   WorkerPool* workers) {
  const format::Format& format = format::get_format(surface.format);
  const Pattern pattern = repeat_texel(format, value);
  const uint64_t texel_bytes = format.size_bytes;
  const uint64_t row_bytes = area.extent.width * texel_bytes;
  for_each_band(workers, layer_count * surface.samples, area.extent.height, row_bytes, [&](Band band) {
    std::byte* picture = surface.address + band.picture / surface.samples * surface.layer_pitch_bytes +
                         band.picture % surface.samples * surface.sample_pitch_bytes + area.offset.x * texel_bytes;
    const uint64_t first_row = area.offset.y + band.first_row;
    for (uint64_t row = first_row; row < first_row + band.row_count; ++row) {
      fill_row(picture + row * surface.row_pitch_bytes, row_bytes, pattern);
    }
  });
}

void clear_image(const Image& image, const VkClearValue& value, const VkImageSubresourceRange& range,
                 WorkerPool* workers) {
  const uint32_t end_level = range.baseMipLevel + image.level_count(range.baseMipLevel, range.levelCount);
  const uint32_t layers = image.layer_count(range.baseArrayLayer, range.layerCount);
  for_each_aspect(range.aspectMask, [&](VkImageAspectFlags aspect) {
    for (uint32_t level = range.baseMipLevel; level < end_level; ++level) {
      const Surface surface = image.surface(aspect, level, range.baseArrayLayer);
      clear_surface(surface, value, {{0, 0}, {surface.width, surface.height}}, layers * image.extent(level).depth,
                    workers);
    }
  });
}

}  // namespace retriever::texture
