// Small, fast encoders of opaque BC1, BC5 and BC7 textures.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstddef>

#include "client/picture.hpp"

namespace bench {

// The bytes of a picture in a four-byte format, or in BC1, BC5 (red and green) or BC7.
std::vector<std::byte> encode_texels(const client::Picture& picture, VkFormat format);

}  // namespace bench
