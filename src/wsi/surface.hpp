// Surfaces, and what can be presented to them.
#pragma once

#include <vulkan/vk_icd.h>

#include <array>
#include <memory>
#include <optional>

#include "wsi/output.hpp"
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
  struct OfWayland {
    wl_display* display;
    wl_surface* surface;
  };

  VkIcdWsiPlatform platform;
  union {
    OfXcb xcb;
    OfXlib xlib;
    OfWayland wayland;
  };
};

// Of every surface, in the sRGB colour space.
inline constexpr std::array surface_formats{VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_R8G8B8A8_SRGB,
                                            VK_FORMAT_R8G8B8A8_UNORM};
// Of every surface. Only Wayland has a pace to follow, so elsewhere these all do the same.
inline constexpr std::array present_modes{VK_PRESENT_MODE_IMMEDIATE_KHR, VK_PRESENT_MODE_MAILBOX_KHR,
                                          VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_FIFO_RELAXED_KHR};

bool can_present(xcb_connection_t* connection, xcb_visualid_t visual);
bool can_present(Display* display, VisualID visual);
bool can_present(wl_display* display);
bool can_present(const Surface& surface);

// Nothing for a surface that is lost, or of another platform. `max_size` limits a size that no window dictates.
std::optional<VkSurfaceCapabilitiesKHR> capabilities(const Surface& surface, uint32_t max_size);

// Null for a surface that is lost. Throws for what cannot be presented. `retired` is that of the old swapchain, or
// null.
std::unique_ptr<Output> make_output(const Surface& surface, const ImageDescription& images, const Output* retired);

}  // namespace retriever::wsi
