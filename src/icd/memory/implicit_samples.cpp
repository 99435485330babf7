#include "icd/memory/implicit_samples.hpp"

#include <cstring>

#include "icd/failure.hpp"
#include "texture/layout/image.hpp"

namespace retriever::icd {

texture::Surface ImplicitSamples::surface_for(const texture::Surface& single, uint32_t layer_count, uint32_t samples) {
  texture::Image image({.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                        .imageType = VK_IMAGE_TYPE_2D,
                        .format = single.format,
                        .extent = {single.width, single.height, 1},
                        .mipLevels = 1,
                        .arrayLayers = layer_count,
                        .samples = static_cast<VkSampleCountFlagBits>(samples)});
  const std::lock_guard lock(mutex_);
  os::Mapping& memory = by_format_and_count_[{single.format, samples}];
  if (!memory && image.size_bytes() <= texture::max_image_bytes) memory = os::Mapping::zeroed(image.size_bytes());
  if (!memory) throw Failure{VK_ERROR_OUT_OF_DEVICE_MEMORY};
  image.bind(memory.data());
  // Each of a view's surfaces has a format of one plane.
  return image.surface(VK_IMAGE_ASPECT_PLANE_0_BIT, 0);
}

void replicate_samples(const texture::Surface& single, const texture::Surface& samples, const VkRect2D& area) {
  const size_t texel_bytes = format::get_format(single.format).size_bytes;
  for (uint64_t y = area.offset.y; y < area.offset.y + uint64_t{area.extent.height}; ++y) {
    const auto row_of = [&](const texture::Surface& surface) {
      return surface.address + y * surface.row_pitch_bytes + area.offset.x * texel_bytes;
    };
    for (uint32_t sample = 0; sample < samples.samples; ++sample)
      std::memcpy(row_of(samples) + sample * samples.sample_pitch_bytes, row_of(single),
                  area.extent.width * texel_bytes);
  }
}

}  // namespace retriever::icd
