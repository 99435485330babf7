// The samples that a render pass draws to in place of a single-sampled attachment, and then resolves into it.
#pragma once

#include <map>
#include <mutex>

#include "base/os/mapping.hpp"
#include "texture/layout/surface.hpp"

namespace retriever::icd {

// Those of one view. They last as long as it does, so a suspended pass finds them again. Any thread may use it.
class ImplicitSamples {
 public:
  // For one of the view's surfaces. Throws if there is no memory.
  texture::Surface surface_for(const texture::Surface& single, uint32_t layer_count, uint32_t samples);

 private:
  std::mutex mutex_;
  std::map<std::pair<VkFormat, uint32_t>, os::Mapping> by_format_and_count_;
};

// Gives each sample in that area of one layer the texel of its pixel.
void replicate_samples(const texture::Surface& single, const texture::Surface& samples, const VkRect2D& area);

}  // namespace retriever::icd
