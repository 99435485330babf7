// Combines the samples of each pixel into one. Each function runs at once; `workers` may be null.
#pragma once

#include <vulkan/vulkan_core.h>

#include "base/worker_pool.hpp"
#include "texture/layout/image.hpp"
#include "texture/sampling/routine_cache.hpp"

namespace retriever::texture {

// For vkCmdResolveImage. The average of an integer format is its sample zero.
struct ResolveModes {
  VkResolveModeFlagBits colour_or_depth = VK_RESOLVE_MODE_AVERAGE_BIT;
  VkResolveModeFlagBits stencil = VK_RESOLVE_MODE_SAMPLE_ZERO_BIT;
};
void resolve_image(RoutineCache& routines, const Image& source, const Image& destination, const VkImageResolve2& region,
                   WorkerPool* workers, ResolveModes modes = {});

struct Resolve {
  Surface source;
  Surface destination;  // Of the same format.
  VkResolveModeFlagBits mode;
};

// A resolve that is ready to run on any part of its surfaces, from any thread.
class Resolver {
 public:
  Resolver(RoutineCache& routines, const Resolve& resolve, uint64_t pixel_count);

  void run(const VkRect2D& area, uint32_t layer) const;

 private:
  Resolve resolve_;
  std::shared_ptr<jit::Routine> routine_;  // Null where sample zero is copied.
};

}  // namespace retriever::texture
