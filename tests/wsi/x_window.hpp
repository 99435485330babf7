// A window on the server that DISPLAY names, whose pixels can be read back.
#pragma once

#include <xcb/xcb.h>

#include <functional>

#include "fixture.hpp"

namespace wsi_test {

class XWindow {
 public:
  // Depth 0 is the screen's.
  explicit XWindow(VkExtent2D extent, uint8_t depth = 0, xcb_visual_class_t kind = XCB_VISUAL_CLASS_TRUE_COLOR);
  XWindow(const XWindow&) = delete;
  XWindow& operator=(const XWindow&) = delete;
  ~XWindow() { xcb_disconnect(connection); }

  VkSurfaceKHR surface(Gpu& gpu) const;
  // These wait for the server.
  void resize(VkExtent2D extent);
  void destroy() const;
  void unmap_and_map() const;
  // While this connection has the server, no other gets an answer.
  void grab_server() const;
  void ungrab_server() const;

  // How many pixels differ from `expected`, once that is rounded to the visual's bits.
  size_t wrong_pixels(const std::function<Rgba(uint32_t x, uint32_t y)>& expected) const;
  size_t wrong_pixels(uint32_t frame) const;
  // The window selects no events, so this is whether an error has reached the application.
  bool has_event() const;

  xcb_connection_t* const connection;
  xcb_window_t id = 0;
  xcb_visualtype_t visual{};

 private:
  void wait(xcb_void_cookie_t request) const;

  VkExtent2D extent_;
  uint8_t depth_;
};

// The pattern with an alpha of one.
Rgba opaque_pattern(uint32_t x, uint32_t y, uint32_t frame);

}  // namespace wsi_test
