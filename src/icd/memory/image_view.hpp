// Image views: what a descriptor samples, and what a render pass draws to.
#pragma once

#include "icd/object.hpp"
#include "texture/sampling/view.hpp"

namespace retriever::icd {

class ImageView : public Object<ImageView, VkImageView> {
 public:
  ImageView(texture::RoutineCache& routines, const VkImageViewCreateInfo& info);

  const texture::View view;
  uint32_t serial = 0;  // What the device's inspector knows it by.
  // As an attachment. Those that the format lacks have a null address.
  texture::Surface colour;
  texture::Surface depth;
  texture::Surface stencil;
};

}  // namespace retriever::icd
