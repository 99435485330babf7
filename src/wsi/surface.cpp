#include "wsi/surface.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "wsi/platform.hpp"

namespace retriever::wsi {
namespace {

// Null for the platform of another driver.
const Platform* platform_of(const Surface& surface) {
  switch (surface.platform) {
    case VK_ICD_WSI_PLATFORM_HEADLESS: return &headless_platform;
    case VK_ICD_WSI_PLATFORM_WAYLAND: return &wayland_platform;
    case VK_ICD_WSI_PLATFORM_XCB:
    case VK_ICD_WSI_PLATFORM_XLIB: return &x11_platform;
    default: return nullptr;
  }
}

}  // namespace

bool can_present(const Surface& surface) {
  const Platform* platform = platform_of(surface);
  return platform && platform->can_present(surface);
}

std::optional<VkSurfaceCapabilitiesKHR> capabilities(const Surface& surface, uint32_t max_size) {
  VkSurfaceCapabilitiesKHR result{
      .minImageCount = 2,
      .maxImageCount = max_image_count,
      .currentExtent = {UINT32_MAX, UINT32_MAX},
      .minImageExtent = {1, 1},
      .maxImageExtent = {max_size, max_size},
      .maxImageArrayLayers = 1,
      .supportedTransforms = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
      .currentTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
      .supportedCompositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR | VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR |
                                 VK_COMPOSITE_ALPHA_INHERIT_BIT_KHR,
      .supportedUsageFlags = VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT |
                             VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT |
                             VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT};
  const Platform* platform = platform_of(surface);
  if (!platform || !platform->narrow_capabilities(surface, result)) return {};
  return result;
}

std::unique_ptr<Output> make_output(const Surface& surface, const ImageDescription& images, const Output* retired) {
  if (std::ranges::count(surface_formats, images.format) == 0) {
    fail_invalid("imageFormat %d is not among the surface's formats", images.format);
  }
  const Platform* platform = platform_of(surface);
  if (!platform) fail_unsupported("only Wayland, XCB, Xlib and headless surfaces are supported");
  return platform->make_output(surface, images, retired);
}

}  // namespace retriever::wsi
