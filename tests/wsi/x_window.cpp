#include "x_window.hpp"

#include <vulkan/vulkan_xcb.h>

#include <bit>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <memory>

namespace wsi_test {
namespace {

template <class Reply>
auto owned(Reply* reply) {
  return std::unique_ptr<Reply, void (*)(void*)>(reply, std::free);
}

xcb_visualtype_t find_visual(const xcb_screen_t& screen, uint8_t bits, xcb_visual_class_t kind) {
  for (auto depth = xcb_screen_allowed_depths_iterator(&screen); depth.rem > 0; xcb_depth_next(&depth)) {
    for (auto visual = xcb_depth_visuals_iterator(depth.data); visual.rem > 0; xcb_visualtype_next(&visual)) {
      if (depth.data->depth == bits && visual.data->_class == kind) return *visual.data;
    }
  }
  throw std::runtime_error("the X server has no such visual");
}

}  // namespace

Rgba opaque_pattern(uint32_t x, uint32_t y, uint32_t frame) {
  Rgba colour = pattern(x, y, frame);
  colour[3] = 255;
  return colour;
}

XWindow::XWindow(VkExtent2D extent, uint8_t depth, xcb_visual_class_t kind)
    : connection(xcb_connect(nullptr, nullptr)), extent_(extent) {
  if (xcb_connection_has_error(connection)) throw std::runtime_error("DISPLAY names no X server");
  const xcb_screen_t& screen = *xcb_setup_roots_iterator(xcb_get_setup(connection)).data;
  depth_ = depth != 0 ? depth : screen.root_depth;
  visual = find_visual(screen, depth_, kind);
  const xcb_colormap_t colormap = xcb_generate_id(connection);
  wait(xcb_create_colormap_checked(connection, XCB_COLORMAP_ALLOC_NONE, colormap, screen.root, visual.visual_id));
  id = xcb_generate_id(connection);
  const uint32_t values[] = {0, 0, colormap};
  wait(xcb_create_window_checked(connection, depth_, id, screen.root, 0, 0, extent.width, extent.height, 0,
                                 XCB_WINDOW_CLASS_INPUT_OUTPUT, visual.visual_id,
                                 XCB_CW_BACK_PIXEL | XCB_CW_BORDER_PIXEL | XCB_CW_COLORMAP, values));
  wait(xcb_map_window_checked(connection, id));
}

void XWindow::wait(xcb_void_cookie_t request) const {
  if (owned(xcb_request_check(connection, request))) throw std::runtime_error("the X server refused a request");
}

VkSurfaceKHR XWindow::surface(Gpu& gpu) const {
  const VkXcbSurfaceCreateInfoKHR info{VK_STRUCTURE_TYPE_XCB_SURFACE_CREATE_INFO_KHR, nullptr, 0, connection, id};
  VkSurfaceKHR made = VK_NULL_HANDLE;
  check(gpu.command<PFN_vkCreateXcbSurfaceKHR>("vkCreateXcbSurfaceKHR")(gpu.instance, &info, nullptr, &made));
  return gpu.keep(made);
}

void XWindow::resize(VkExtent2D extent) {
  extent_ = extent;
  const uint32_t values[] = {extent.width, extent.height};
  wait(xcb_configure_window_checked(connection, id, XCB_CONFIG_WINDOW_WIDTH | XCB_CONFIG_WINDOW_HEIGHT, values));
}

void XWindow::destroy() const { wait(xcb_destroy_window_checked(connection, id)); }

void XWindow::unmap_and_map() const {
  wait(xcb_unmap_window_checked(connection, id));
  wait(xcb_map_window_checked(connection, id));
}

void XWindow::grab_server() const { wait(xcb_grab_server_checked(connection)); }
void XWindow::ungrab_server() const { wait(xcb_ungrab_server_checked(connection)); }

size_t XWindow::wrong_pixels(const std::function<Rgba(uint32_t, uint32_t)>& expected) const {
  const auto [width, height] = extent_;
  const auto image = owned(xcb_get_image_reply(
      connection, xcb_get_image(connection, XCB_IMAGE_FORMAT_Z_PIXMAP, id, 0, 0, width, height, ~0U), nullptr));
  if (!image) throw std::runtime_error("the window cannot be read");
  const size_t row_bytes = xcb_get_image_data_length(image.get()) / height;
  const size_t pixel_bytes = std::bit_ceil(depth_) / 8;
  const uint32_t masks[] = {visual.red_mask, visual.green_mask, visual.blue_mask, depth_ == 32 ? 0xFF000000 : 0};
  size_t wrong = 0;
  for (uint32_t y = 0; y < height; ++y) {
    const uint8_t* row = xcb_get_image_data(image.get()) + y * row_bytes;
    for (uint32_t x = 0; x < width; ++x) {
      uint32_t pixel = 0;
      std::memcpy(&pixel, row + x * pixel_bytes, pixel_bytes);
      const Rgba colour = expected(x, y);
      bool differs = false;
      for (unsigned channel = 0; channel < 4 && masks[channel] != 0; ++channel) {
        const uint32_t unit = masks[channel] & -masks[channel];
        const uint32_t most = masks[channel] / unit;
        differs |= (pixel & masks[channel]) / unit != std::lround(colour[channel] / 255.0 * most);
      }
      wrong += differs;
    }
  }
  return wrong;
}

size_t XWindow::wrong_pixels(uint32_t frame) const {
  return wrong_pixels([&](uint32_t x, uint32_t y) { return opaque_pattern(x, y, frame); });
}

bool XWindow::has_event() const {
  owned(xcb_get_input_focus_reply(connection, xcb_get_input_focus(connection), nullptr));
  return owned(xcb_poll_for_event(connection)) != nullptr;
}

}  // namespace wsi_test
