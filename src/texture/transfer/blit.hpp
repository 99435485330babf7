// Scaled and converting copies between images.
#pragma once

#include <vulkan/vulkan_core.h>

#include "base/worker_pool.hpp"
#include "texture/layout/image.hpp"
#include "texture/sampling/routine_cache.hpp"

namespace retriever::texture {

// Runs at once. `workers` may be null.
void blit_image(RoutineCache& routines, const Image& source, const Image& destination, const VkImageBlit2& region,
                VkFilter filter, WorkerPool* workers);

}  // namespace retriever::texture
