#include "bench/texture.hpp"

#include <bit>
#include <cstdlib>

namespace bench {
namespace {

using namespace client;

// Rises from 0 to 255 and falls again, once in `period` texels.
uint8_t wave(uint32_t position, uint32_t period) {
  return uint8_t(std::abs(int(position % period * 510 / period) - 255));
}

// The pattern is smooth because drivers may approximate the level of detail. Each level has a blue of its own, so
// that a wrong level, or no filtering between levels, still shows.
Rgba texel(uint32_t x, uint32_t y, uint32_t level) {
  const uint32_t u = (2 * x + 1) << level;
  const uint32_t v = (2 * y + 1) << level;
  return {wave(u, 256), wave(v, 128), uint8_t(wave(u + v, 256) / 4 + 16 * level), uint8_t(64 + wave(u - v, 256) / 2)};
}

}  // namespace

Texture::Texture(const Device& device, uint32_t size, VkFormat format)
    : image(device, {.width = size,
                     .height = size,
                     .format = format,
                     .usage = VK_IMAGE_USAGE_SAMPLED_BIT,
                     .levels = uint32_t(std::bit_width(size))}),
      sampler(make_sampler(device)),
      descriptors(device, {sampled_image(image.view(), sampler)}) {
  std::vector<Rgba> texels;
  std::vector<VkBufferImageCopy> regions;
  for (uint32_t level = 0; level < image.description().levels; ++level) {
    const uint32_t side = size >> level;
    regions.push_back({.bufferOffset = texels.size() * sizeof(Rgba),
                       .imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, level, 0, 1},
                       .imageExtent = {side, side, 1}});
    for (uint32_t i = 0; i < side * side; ++i) texels.push_back(texel(i % side, i / side, level));
  }
  image.write_regions(std::as_bytes(std::span(texels)), regions);
}

}  // namespace bench
