// What images and texel buffers of each format can do.
#pragma once

#include <vulkan/vulkan_core.h>

#include "format/format.hpp"

namespace retriever::texture {

// For both tilings, attachment features included.
VkFormatFeatureFlags2 image_features(const format::Format& format);
// Without VERTEX_BUFFER, which is vertex fetch's to state.
VkFormatFeatureFlags2 texel_buffer_features(const format::Format& format);

// Whether a view in that format stays inside a plane that is stored in the other.
bool fits_in(const format::Format& viewed, const format::Format& stored);

}  // namespace retriever::texture
