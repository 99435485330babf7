#include "bench/engine/post_processing.hpp"

#include "bloom_down.frag.h"
#include "bloom_up.frag.h"
#include "tone_map.frag.h"

namespace bench {

using namespace client;

constexpr uint32_t bloom_levels = 5;
constexpr VkFormat display_format = VK_FORMAT_R8G8B8A8_SRGB;

PostProcessing::PostProcessing(const Device& device)
    : sampler_(attachment_sampler(device, VK_FILTER_LINEAR)), display_(sampled_attachment(device, display_format)) {
  for (uint32_t level = 0; level <= bloom_levels; ++level) {
    Image image = sampled_attachment(device, radiance_format, display_.extent(level));
    Descriptors descriptors(device, {sampled_image(image.view(), sampler_)});
    chain_.push_back({std::move(image), std::move(descriptors)});
  }
  const VkDescriptorSetLayout one_image = chain_[0].descriptors.layout();
  downsample_ = ScreenPass(device, shaders::bloom_down_frag, radiance_format, {one_image});
  upsample_ = ScreenPass(device, shaders::bloom_up_frag, radiance_format, {one_image}, additive_blend);
  tone_map_ = ScreenPass(device, shaders::tone_map_frag, display_format, {one_image, one_image});
}

void PostProcessing::record(Commands& commands) {
  for (uint32_t level = 1; level <= bloom_levels; ++level) {
    downsample_.record(commands, chain_[level].image, {chain_[level - 1].descriptors});
  }
  for (uint32_t level = bloom_levels - 1; level >= 1; --level) {
    upsample_.record(commands, chain_[level].image, {chain_[level + 1].descriptors});
  }
  tone_map_.record(commands, display_, {chain_[0].descriptors, chain_[1].descriptors});
}

}  // namespace bench
