// Puts a swapchain's images into an X window, through shared memory or else in plain requests.
#pragma once

#include <vector>

#include "wsi/shared_segment.hpp"
#include "wsi/x11_window.hpp"

namespace retriever::wsi {

class X11Output {
 public:
  X11Output(const X11Window& window, const X11Visual& visual, VkExtent2D extent, VkFormat format, bool is_opaque);
  X11Output(const X11Output&) = delete;
  X11Output& operator=(const X11Output&) = delete;
  ~X11Output();

  // Returns when the server has drawn the area, with the window's extent, or nothing if the window is gone.
  std::optional<VkExtent2D> put(const texture::Surface& image, const VkRect2D& area);
  const X11Window& window() const { return window_; }

 private:
  void put_shared(const texture::Surface& image, const VkRect2D& area);
  void put_plain(const texture::Surface& image, const VkRect2D& area);

  const X11Window window_;
  const X11Visual visual_;
  const PixelPacker packer_;
  const SharedSegment segment_;
  std::vector<std::byte> request_pixels_;  // Without a segment: as many as one request carries.
  xcb_gcontext_t context_ = 0;
};

}  // namespace retriever::wsi
