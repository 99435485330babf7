// Image views: what a descriptor samples, and what a render pass draws to.
#pragma once

#include <memory>

#include "icd/memory/implicit_samples.hpp"
#include "icd/object.hpp"
#include "texture/sampling/view.hpp"

namespace retriever::icd {

class ImageView : public Object<ImageView, VkImageView> {
 public:
  ImageView(texture::RoutineCache& routines, const VkImageViewCreateInfo& info);

  // What a descriptor of that type shows.
  texture::ImageDescriptor describe(VkDescriptorType type) const;

  const texture::View view;
  std::unique_ptr<const texture::View> slices;  // Those of a 3D view that a storage descriptor shows, if not all.
  uint32_t serial = 0;                          // What the device's inspector knows it by.
  // As an attachment. Those that the format lacks have a null address.
  texture::Surface colour;
  texture::Surface depth;
  texture::Surface stencil;
  mutable ImplicitSamples implicit_samples;
};

}  // namespace retriever::icd
