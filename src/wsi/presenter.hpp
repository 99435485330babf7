// Shows one swapchain's images on its surface, and knows whether they still fit it.
#pragma once

#include <atomic>
#include <chrono>
#include <future>
#include <memory>
#include <span>
#include <thread>

#include "texture/layout/surface.hpp"
#include "wsi/surface.hpp"

namespace retriever::wsi {

class X11Output;

// The smallest area of an image that holds the changed rectangles. With none of them, all has changed.
VkRect2D changed_area(VkExtent2D extent, std::span<const VkRectLayerKHR> rectangles);

class Presenter {
 public:
  // Throws for what cannot be presented. A surface that is lost only sets the status.
  Presenter(const Surface& surface, const VkSwapchainCreateInfoKHR& info, size_t image_bytes);
  ~Presenter();

  // The memory that an image must use, or null if any will do.
  std::byte* image_memory(uint32_t index) const;

  // Returns when the image is in the window. Any one thread at a time may call this, while others ask for the status.
  void show(const texture::Surface& image, const VkRect2D& changed);

  // VK_SUCCESS, VK_SUBOPTIMAL_KHR while the window has another size, or VK_ERROR_SURFACE_LOST_KHR.
  VkResult status() const { return is_lost_ ? VK_ERROR_SURFACE_LOST_KHR : fits_ ? VK_SUCCESS : VK_SUBOPTIMAL_KHR; }
  // Asks the server. Showing an image does that too.
  void update_status();
  // Asks from another thread, because any use of the connection can block. An answer that comes too late still counts.
  void update_status_within(std::chrono::nanoseconds patience);

 private:
  void note(const std::optional<VkExtent2D>& window_extent);

  const VkExtent2D extent_;
  const size_t image_bytes_;
  bool is_opaque_;
  std::unique_ptr<X11Output> output_;  // Null for a headless surface.
  std::atomic<bool> is_lost_ = false;
  std::atomic<bool> fits_ = true;
  std::thread asker_;
  std::future<void> answer_;
};

}  // namespace retriever::wsi
