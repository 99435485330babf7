#include "wsi/surface.hpp"

#include "wsi/x11_window.hpp"

namespace retriever::wsi {

bool can_present(xcb_connection_t* connection, xcb_visualid_t visual) {
  return find_visual(Connection(connection), visual).has_value();
}

bool can_present(Display* display, VisualID visual) { return find_visual(Connection(display), visual).has_value(); }

bool can_present(const Surface& surface) {
  return surface.is_x11() ? X11Window(surface).visual().has_value() : surface.is_headless();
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
  if (surface.is_headless()) return result;
  if (!surface.is_x11()) return {};
  const X11Window window(surface);
  const auto extent = window.extent();
  if (!extent) return {};
  result.currentExtent = result.minImageExtent = result.maxImageExtent = *extent;
  if (const auto visual = window.visual(); !visual || !visual->layout.has_alpha()) {
    result.supportedCompositeAlpha &= ~VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR;
  }
  return result;
}

}  // namespace retriever::wsi
