// What images and texel buffers of each format can do.
#pragma once

#include <vulkan/vulkan_core.h>

#include "format/format.hpp"

namespace retriever::texture {

// For both tilings, attachment features included.
VkFormatFeatureFlags2 image_features(const format::Format& format);
// Without VERTEX_BUFFER, which is vertex fetch's to state.
VkFormatFeatureFlags2 texel_buffer_features(const format::Format& format);

}  // namespace retriever::texture
