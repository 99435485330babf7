// Surfaces, and what can be presented to them.
#pragma once

#include <vulkan/vk_icd.h>

#include <array>
#include <optional>

#include "wsi/platform_types.hpp"

namespace retriever::wsi {

// Laid out as the loader's own surfaces are. It passes one of those where the driver has made none: under an interface
// version below 3, and for the platforms of other drivers. So a surface holds no state.
struct Surface {
  struct OfXcb {
    xcb_connection_t* connection;
    xcb_window_t window;
  };
  struct OfXlib {
    Display* display;
    Window window;
  };

  bool is_headless() const { return platform == VK_ICD_WSI_PLATFORM_HEADLESS; }
  bool is_x11() const { return platform == VK_ICD_WSI_PLATFORM_XCB || platform == VK_ICD_WSI_PLATFORM_XLIB; }

  VkIcdWsiPlatform platform;
  union {
    OfXcb xcb;
    OfXlib xlib;
  };
};

constexpr uint32_t max_image_count = 64;
// Of every surface, in the sRGB colour space.
inline constexpr std::array surface_formats{VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_R8G8B8A8_SRGB,
                                            VK_FORMAT_R8G8B8A8_UNORM};
// No vertical blank is waited for, so these all do the same.
inline constexpr std::array present_modes{VK_PRESENT_MODE_IMMEDIATE_KHR, VK_PRESENT_MODE_MAILBOX_KHR,
                                          VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_FIFO_RELAXED_KHR};

bool can_present(xcb_connection_t* connection, xcb_visualid_t visual);
bool can_present(Display* display, VisualID visual);
bool can_present(const Surface& surface);

// Nothing for a surface that is lost, or of another platform. `max_size` limits a headless one's width and height.
std::optional<VkSurfaceCapabilitiesKHR> capabilities(const Surface& surface, uint32_t max_size);

}  // namespace retriever::wsi
