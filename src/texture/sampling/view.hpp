// An image view or a buffer view: what descriptors point to, and the routines that shaders have run on it.
#pragma once

#include <vulkan/vulkan_core.h>

#include <atomic>

#include "texture/layout/image.hpp"
#include "texture/sampling/descriptor.hpp"
#include "texture/sampling/view_state.hpp"

namespace retriever::texture {

class RoutineCache;

class View : ViewData {
 public:
  // The image is bound. `conversion` is that of the view's VkSamplerYcbcrConversionInfo, if any; the minimum LOD is
  // read from pNext. Neither `image` nor `conversion` is referred to later.
  View(RoutineCache& routines, const Image& image, const VkImageViewCreateInfo& info,
       const VkSamplerYcbcrConversionCreateInfo* conversion = nullptr);
  View(RoutineCache& routines, VkFormat format, std::byte* address, uint64_t size_bytes);
  ~View();
  View(const View&) = delete;
  View& operator=(const View&) = delete;

  const ImageDescriptor& descriptor() const { return descriptor_; }
  // Of depth and stencil, that of the aspect that it shows.
  VkFormat shown_format() const { return state_.format; }

 private:
  struct Entry;

  View(RoutineCache& routines, const ViewDescription& description);

  static uint64_t run(const ImageDescriptor* image, const void* sampler, void* arguments) noexcept;
  const Entry* add_entry(uint64_t key) const;

  ViewState state_;
  ImageDescriptor descriptor_;
  RoutineCache& routines_;
  mutable std::atomic<const Entry*> entries_ = nullptr;
};

}  // namespace retriever::texture
