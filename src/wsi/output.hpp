// Where one swapchain's images go. Each platform has its own kind of output.
#pragma once

#include <bitset>
#include <span>
#include <vector>

#include "texture/layout/surface.hpp"
#include "wsi/deadline.hpp"

namespace retriever::wsi {

constexpr uint32_t max_image_count = 64;
// By their indices in the swapchain.
using ImageSet = std::bitset<max_image_count>;

// What all of a swapchain's images are like.
struct ImageDescription {
  uint32_t count;
  VkFormat format;
  VkExtent2D extent;
  uint32_t row_pitch_bytes;
  size_t size_bytes;
  bool is_opaque;
};

// One present.
struct Frame {
  uint32_t index = 0;
  texture::Surface image{};
  std::vector<VkRectLayerKHR> changed;  // With none, all has changed.
  VkPresentModeKHR mode = VK_PRESENT_MODE_FIFO_KHR;
  uint64_t id = 0;  // 0 for none.
};

// The smallest area of an image that holds the changed rectangles. With none of them, all has changed.
VkRect2D changed_area(VkExtent2D extent, std::span<const VkRectLayerKHR> rectangles);

// One thread at a time presents, while others ask for the status or wait. The defaults are those of an output that is
// done with an image when `show` returns.
class Output {
 public:
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  virtual ~Output() = default;

  // The memory that an image must use, or null if any will do.
  virtual std::byte* image_memory(uint32_t /*index*/) const { return nullptr; }

  // Dumps the frame if that is asked for, and shows it unless the surface is lost. Its rendering has ended.
  void present(const Frame& frame);
  // Whether vkQueuePresentKHR may return only after `present` has.
  virtual bool presents_before_return() const { return false; }

  // VK_SUCCESS, VK_SUBOPTIMAL_KHR while the window has another size, or VK_ERROR_SURFACE_LOST_KHR.
  virtual VkResult status() const = 0;
  // Asks the window system. Showing a frame does that too.
  virtual void update_status(Deadline) {}

  // Both waits are about frames that have been presented, and end early when the surface is lost.
  // The candidates that the window system no longer reads, as soon as there is one.
  virtual ImageSet wait_for_release(ImageSet candidates, Deadline) { return candidates; }
  // Whether the frame with that id has taken effect, or has been replaced.
  virtual bool wait_for_effect(uint64_t /*id*/, Deadline) { return true; }

 protected:
  explicit Output(bool is_opaque) : is_opaque_(is_opaque) {}

  bool is_opaque() const { return is_opaque_; }

 private:
  virtual void show(const Frame& frame) = 0;

  const bool is_opaque_;
};

}  // namespace retriever::wsi
