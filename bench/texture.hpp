// A repeating colour pattern with all of its mip levels, bound with a trilinear sampler at binding 0.
#pragma once

#include "client/descriptors.hpp"
#include "client/image.hpp"

namespace bench {

struct Texture {
  // `size` is a power of two, and the format has four bytes.
  Texture(const client::Device& device, uint32_t size, VkFormat format = VK_FORMAT_R8G8B8A8_UNORM);

  client::Image image;
  client::Owned<VkSampler> sampler;
  client::Descriptors descriptors;
};

}  // namespace bench
