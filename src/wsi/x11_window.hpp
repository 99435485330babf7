// What an X server says about a window and its visual.
#pragma once

#include <optional>

#include "wsi/pixels.hpp"
#include "wsi/surface.hpp"
#include "wsi/xcb_library.hpp"

namespace retriever::wsi {

struct X11Visual {
  uint8_t depth;
  PixelLayout layout;
};

// Nothing for a visual whose pixels are not red, green and blue in whole bytes.
std::optional<X11Visual> find_visual(const Connection& connection, xcb_visualid_t id);

class X11Window {
 public:
  // `surface` is of XCB or Xlib.
  explicit X11Window(const Surface& surface);

  // Each waits for the server, and gives nothing once the window or the connection is gone.
  std::optional<VkExtent2D> extent() const;
  std::optional<X11Visual> visual() const;

  const Connection connection;
  const xcb_window_t id;
};

}  // namespace retriever::wsi
