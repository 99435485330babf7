// Dynamic rendering, onto which render passes are translated too.
#pragma once

#include <bit>

#include "raster/state.hpp"

namespace retriever::icd {

constexpr uint32_t attachment_count = raster::Clear::stencil + 1;

// Attachments are numbered as in raster::Clear. These give null for an absent one.
const VkRenderingAttachmentInfo* attachment_of(const VkRenderingInfo& info, uint32_t index);
texture::Surface surface_of(VkImageView handle, uint32_t index);

// Where the application names none.
VkResolveModeFlagBits usual_resolve_mode(VkFormat format);

// The area of a VkDeviceGroupRenderPassBeginInfo in the chain, or else the given one.
VkRect2D render_area(const void* chain, const VkRect2D& given);

// Throws unless the area lies in the view's surface, and the view has the layers: those of the mask, or else that many.
void check_fit(VkImageView view, const texture::Surface& surface, const VkRect2D& area, uint32_t view_mask,
               uint32_t layer_count);

inline texture::Surface from_layer(texture::Surface surface, uint32_t layer) {
  surface.address += layer * surface.layer_pitch_bytes;
  return surface;
}

// Calls visit(first_layer, layer_count) for all the layers, or with multiview for the layer of each view.
template <class Visit>
void for_layers(uint32_t view_mask, uint32_t layer_count, const Visit& visit) {
  if (view_mask == 0) visit(0, layer_count);
  for (uint32_t views = view_mask; views; views &= views - 1) visit(std::countr_zero(views), 1);
}

}  // namespace retriever::icd
