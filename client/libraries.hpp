// Splits a whole pipeline's create info into the four graphics pipeline libraries, and links them.
#pragma once

#include <span>

#include "client/device.hpp"

namespace client {

Owned<VkPipeline> make_graphics_pipeline(const Device& device, VkPipelineCache cache,
                                         const VkGraphicsPipelineCreateInfo& info);

// Vertex input, pre-rasterisation shaders, fragment shader and fragment output. Each is given its own state alone.
std::vector<Owned<VkPipeline>> make_libraries(const Device& device, VkPipelineCache cache,
                                              const VkGraphicsPipelineCreateInfo& whole, bool optimize);

// The libraries must outlive the result's use.
Owned<VkPipeline> link_libraries(const Device& device, VkPipelineCache cache, const VkGraphicsPipelineCreateInfo& whole,
                                 std::span<const Owned<VkPipeline>> libraries, bool optimize);

}  // namespace client
