// Vulkan's Wayland, XCB and Xlib structures, without those libraries' headers and their macros.
#pragma once

#include <vulkan/vulkan_core.h>

struct wl_display;
struct wl_surface;

struct xcb_connection_t;
using xcb_window_t = uint32_t;
using xcb_visualid_t = uint32_t;

using Display = struct _XDisplay;
using Window = unsigned long;
using VisualID = unsigned long;

#include <vulkan/vulkan_wayland.h>
#include <vulkan/vulkan_xcb.h>
#include <vulkan/vulkan_xlib.h>
