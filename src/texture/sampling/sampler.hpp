// Makes a sampler's descriptor, and states the limits of sampling.
#pragma once

#include <vulkan/vulkan_core.h>

#include "texture/sampling/descriptor.hpp"

namespace retriever::texture {

constexpr float max_lod_bias = 15;
constexpr float max_anisotropy = 16;
constexpr uint32_t sub_texel_precision_bits = 8;
constexpr uint32_t mipmap_precision_bits = 8;

// Reads the reduction mode and the custom border colour from pNext. A YCbCr conversion is taken from the view.
SamplerDescriptor make_sampler(const VkSamplerCreateInfo& info);

}  // namespace retriever::texture
