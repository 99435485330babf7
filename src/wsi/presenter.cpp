#include "wsi/presenter.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/os/thread.hpp"
#include "base/settings.hpp"
#include "wsi/frame_dump.hpp"
#include "wsi/x11_output.hpp"

namespace retriever::wsi {

VkRect2D changed_area(VkExtent2D extent, std::span<const VkRectLayerKHR> rectangles) {
  if (rectangles.empty()) return {{}, extent};
  int64_t left = extent.width, top = extent.height, right = 0, bottom = 0;
  for (const VkRectLayerKHR& rectangle : rectangles) {
    left = std::min<int64_t>(left, std::max(rectangle.offset.x, 0));
    top = std::min<int64_t>(top, std::max(rectangle.offset.y, 0));
    right = std::max(right, int64_t{rectangle.offset.x} + rectangle.extent.width);
    bottom = std::max(bottom, int64_t{rectangle.offset.y} + rectangle.extent.height);
  }
  return {{static_cast<int32_t>(left), static_cast<int32_t>(top)},
          {static_cast<uint32_t>(std::clamp<int64_t>(right, left, extent.width) - left),
           static_cast<uint32_t>(std::clamp<int64_t>(bottom, top, extent.height) - top)}};
}

Presenter::Presenter(const Surface& surface, const VkSwapchainCreateInfoKHR& info, size_t image_bytes)
    : extent_(info.imageExtent),
      image_bytes_(image_bytes),
      is_opaque_(info.compositeAlpha == VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR) {
  if (std::ranges::count(surface_formats, info.imageFormat) == 0) {
    fail_invalid("imageFormat %d is not among the surface's formats", info.imageFormat);
  }
  if (surface.is_headless()) return;
  if (!surface.is_x11()) fail_unsupported("only XCB, Xlib and headless surfaces are supported");
  const X11Window window(surface);
  const auto visual = window.visual();
  note(window.extent());
  if (is_lost_) return;
  if (!visual) fail_unsupported("only windows with a TrueColor or DirectColor visual are supported");
  is_opaque_ |= !visual->layout.has_alpha();
  output_ = std::make_unique<X11Output>(window, *visual, PixelPacker(info.imageFormat, is_opaque_, visual->layout),
                                        extent_, image_bytes * info.minImageCount);
}

Presenter::~Presenter() {
  if (asker_.joinable()) asker_.join();
}

std::byte* Presenter::image_memory(uint32_t index) const {
  return output_ && output_->image_memory() ? output_->image_memory() + index * image_bytes_ : nullptr;
}

void Presenter::show(const texture::Surface& image, const VkRect2D& changed) {
  if (!settings().dump_folder.empty()) dump_frame(settings().dump_folder, image, is_opaque_);
  if (!output_ || is_lost_) return;
  note(output_->put(image, changed));
}

void Presenter::update_status() {
  if (output_) note(output_->window().extent());
}

void Presenter::update_status_within(std::chrono::nanoseconds patience) {
  if (!output_ || patience == std::chrono::nanoseconds::zero()) return;
  if (!asker_.joinable()) {
    const auto question = std::make_shared<std::packaged_task<void()>>([this] { update_status(); });
    answer_ = question->get_future();
    asker_ = os::start_thread("retriever-x11", [question] { (*question)(); });
  }
  if (asker_.joinable() && answer_.wait_for(patience) == std::future_status::ready) asker_.join();
}

void Presenter::note(const std::optional<VkExtent2D>& window_extent) {
  if (!window_extent) is_lost_ = true;
  fits_ = window_extent && window_extent->width == extent_.width && window_extent->height == extent_.height;
}

}  // namespace retriever::wsi
