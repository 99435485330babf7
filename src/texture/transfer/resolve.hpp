// Combines the samples of each pixel into one. Each function runs at once; `workers` may be null.
#pragma once

#include <vulkan/vulkan_core.h>

#include "base/worker_pool.hpp"
#include "texture/layout/image.hpp"
#include "texture/sampling/routine_cache.hpp"

namespace retriever::texture {

// vkCmdResolveImage: the average, or sample zero of an integer format.
void resolve_image(RoutineCache& routines, const Image& source, const Image& destination, const VkImageResolve2& region,
                   WorkerPool* workers);

// An attachment's resolve, in any mode, of the first `layer_count` layers of two surfaces of one format.
void resolve_surface(RoutineCache& routines, const Surface& source, const Surface& destination, const VkRect2D& area,
                     uint32_t layer_count, VkResolveModeFlagBits mode, WorkerPool* workers);

}  // namespace retriever::texture
