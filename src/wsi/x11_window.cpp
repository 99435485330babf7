#include "wsi/x11_window.hpp"

#include <algorithm>
#include <span>

namespace retriever::wsi {
namespace {

std::optional<X11Visual> describe(const xcb_setup_t& setup, const xcb_visualtype_t& visual, uint8_t depth) {
  if (visual._class != XCB_VISUAL_CLASS_TRUE_COLOR && visual._class != XCB_VISUAL_CLASS_DIRECT_COLOR) return {};
  const std::span formats(xcb().setup_pixmap_formats(&setup), setup.pixmap_formats_len);
  const auto format = std::ranges::find(formats, depth, &xcb_format_t::depth);
  if (format == formats.end() || format->bits_per_pixel % 8 != 0) return {};
  // The bits of the depth that hold no colour are alpha.
  const uint32_t alpha_mask = ~0U >> (32 - depth) & ~(visual.red_mask | visual.green_mask | visual.blue_mask);
  return X11Visual{depth,
                   {.masks = {visual.red_mask, visual.green_mask, visual.blue_mask, alpha_mask},
                    .pixel_bytes = format->bits_per_pixel / 8U,
                    .row_alignment_bytes = format->scanline_pad / 8U,
                    .is_big_endian = setup.image_byte_order == XCB_IMAGE_ORDER_MSB_FIRST}};
}

bool is_xlib(const Surface& surface) { return surface.platform == VK_ICD_WSI_PLATFORM_XLIB; }

}  // namespace

std::optional<X11Visual> find_visual(const Connection& connection, xcb_visualid_t id) {
  if (!connection) return {};
  const xcb_setup_t& setup = *xcb().get_setup(connection);
  for (auto screen = xcb().setup_roots_iterator(&setup); screen.rem > 0; xcb().screen_next(&screen)) {
    for (auto depth = xcb().screen_allowed_depths_iterator(screen.data); depth.rem > 0; xcb().depth_next(&depth)) {
      for (const xcb_visualtype_t& visual : std::span(xcb().depth_visuals(depth.data), depth.data->visuals_len)) {
        if (visual.visual_id == id) return describe(setup, visual, depth.data->depth);
      }
    }
  }
  return {};
}

X11Window::X11Window(const Surface& surface)
    : connection(is_xlib(surface) ? Connection(surface.xlib.display) : Connection(surface.xcb.connection)),
      id(is_xlib(surface) ? surface.xlib.window : surface.xcb.window) {}

std::optional<VkExtent2D> X11Window::extent() const {
  if (!connection) return {};
  const auto geometry = connection.reply(xcb().get_geometry_reply, xcb().get_geometry(connection, id));
  if (!geometry) return {};
  return VkExtent2D{geometry->width, geometry->height};
}

std::optional<X11Visual> X11Window::visual() const {
  if (!connection) return {};
  const auto attributes =
      connection.reply(xcb().get_window_attributes_reply, xcb().get_window_attributes(connection, id));
  if (!attributes || attributes->_class == XCB_WINDOW_CLASS_INPUT_ONLY) return {};
  return find_visual(connection, attributes->visual);
}

}  // namespace retriever::wsi
