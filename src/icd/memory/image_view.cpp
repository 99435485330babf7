#include "icd/memory/image_view.hpp"

#include "base/error.hpp"
#include "debug/inspector.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/descriptors/sampler.hpp"
#include "icd/device/device.hpp"
#include "icd/memory/image.hpp"
#include "icd/memory/image_regions.hpp"
#include "texture/layout/features.hpp"

namespace retriever::icd {
namespace {

const VkSamplerYcbcrConversionCreateInfo* conversion_of(const VkImageViewCreateInfo& info) {
  auto* link = find_in_chain<VkSamplerYcbcrConversionInfo>(info.pNext);
  return link && link->conversion ? &SamplerYcbcrConversion::from(link->conversion)->info : nullptr;
}

const texture::Image& viewed_image(const VkImageViewCreateInfo& info) {
  const texture::Image& image = bound_image(info.image);
  check_viewed_range(image, info.subresourceRange);
  const format::Format& viewed = format::get_format(info.format);
  const format::Format& stored =
      format::get_format(image.format().planes[image.plane_of(info.subresourceRange.aspectMask)]);
  if (!texture::fits_in(viewed, stored))
    fail_invalid("the texels of a view of %s are larger than those of its image, of %s", viewed.name, stored.name);
  return image;
}

}  // namespace

ImageView::ImageView(texture::RoutineCache& routines, const VkImageViewCreateInfo& info)
    : view(routines, viewed_image(info), info, conversion_of(info)) {
  const texture::Image& image = bound_image(info.image);
  const VkImageSubresourceRange& range = info.subresourceRange;
  const auto surface = [&](VkImageAspectFlags aspect) {
    return image.surface(aspect, range.baseMipLevel, range.baseArrayLayer);
  };
  if (auto* sliced = find_in_chain<VkImageViewSlicedCreateInfoEXT>(info.pNext)) {
    // A view's routines take their dimension from the shader, so layers serve as slices.
    VkImageViewCreateInfo layers = info;
    layers.viewType = VK_IMAGE_VIEW_TYPE_2D_ARRAY;
    layers.subresourceRange = {range.aspectMask, range.baseMipLevel, 1, sliced->sliceOffset, sliced->sliceCount};
    slices = std::make_unique<texture::View>(routines, viewed_image(layers), layers);
  }
  // An attachment has both depth and stencil, whichever aspects its view names.
  if (image.format().has_depth()) depth = surface(VK_IMAGE_ASPECT_DEPTH_BIT);
  if (image.format().has_stencil()) stencil = surface(VK_IMAGE_ASPECT_STENCIL_BIT);
  if (format::get_format(info.format).is_colour()) {
    colour = surface(range.aspectMask);
    colour.format = info.format;
    // Each block of a compressed image is one texel of such a view.
    colour.width = view.descriptor().width;
    colour.height = view.descriptor().height;
  }
}

texture::ImageDescriptor ImageView::describe(VkDescriptorType type) const {
  texture::ImageDescriptor descriptor =
      (slices && type == VK_DESCRIPTOR_TYPE_STORAGE_IMAGE ? *slices : view).descriptor();
  descriptor.serial = serial;
  return descriptor;
}

VkResult api::create_image_view(Device& device, const VkImageViewCreateInfo& info, Callbacks callbacks,
                                VkImageView* handle) {
  create<ImageView>(device, callbacks, handle, device.routines, info);
  if (ImageView& made = *ImageView::from(*handle); device.inspector) {
    made.serial = device.inspector->objects.add_view(VK_OBJECT_TYPE_IMAGE_VIEW, *handle, info.image,
                                                     made.view.shown_format(), info.viewType);
  }
  return VK_SUCCESS;
}

void api::destroy_image_view(Device& device, ImageView* view, Callbacks callbacks) {
  if (device.inspector) device.inspector->objects.mark_destroyed(view);
  destroy(device, view, callbacks);
}

}  // namespace retriever::icd
