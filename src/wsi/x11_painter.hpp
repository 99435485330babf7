// Puts a swapchain's images into an X window, through shared memory or else in plain requests.
#pragma once

#include <vector>

#include "wsi/shared_segment.hpp"
#include "wsi/x11_window.hpp"

namespace retriever::wsi {

class X11Painter {
 public:
  // `images_bytes` is the size of all the images together.
  X11Painter(const X11Window& window, const X11Visual& visual, const PixelPacker& packer, VkExtent2D extent,
             size_t images_bytes);
  X11Painter(const X11Painter&) = delete;
  X11Painter& operator=(const X11Painter&) = delete;
  ~X11Painter();

  // Where the images must lie, if the server can read them as they are. Else null.
  std::byte* image_memory() const { return reads_in_place_ ? segment_.bytes().data() : nullptr; }
  // Returns when the server has drawn the image, with the window's extent, or nothing if the window is gone. All of it
  // is drawn, whatever has changed since the last: X does not keep what a window showed while it was hidden.
  std::optional<VkExtent2D> put(const texture::Surface& image, const VkRect2D& changed);
  const X11Window& window() const { return window_; }

 private:
  void put_shared(const texture::Surface& image);
  void put_plain(const texture::Surface& image, const VkRect2D& changed);
  void send(const texture::Surface& image, const VkRect2D& area, xcb_drawable_t destination);
  void make_pixmap(VkExtent2D extent);

  const X11Window window_;
  const X11Visual visual_;
  const PixelPacker packer_;
  const bool reads_in_place_;
  const SharedSegment segment_;            // Holds the images, or else one frame of packed pixels.
  std::vector<std::byte> request_pixels_;  // Without a segment: as many as one request carries.
  xcb_gcontext_t context_ = 0;
  // Without a segment, from the first partial change on: the last image, so that only changes need to be sent.
  xcb_pixmap_t pixmap_ = 0;
};

}  // namespace retriever::wsi
