// Shows a swapchain's images in an X window, and knows whether they still fit it.
#include <atomic>
#include <future>
#include <thread>

#include "base/error.hpp"
#include "base/os/thread.hpp"
#include "wsi/platform.hpp"
#include "wsi/x11_painter.hpp"

namespace retriever::wsi {
namespace {

// A server that takes longer is busy or far away, and an image is worth more than the window's size.
constexpr std::chrono::nanoseconds longest_status_wait = std::chrono::milliseconds(250);

class X11Output final : public Output {
 public:
  X11Output(const X11Window& window, VkExtent2D window_extent, const X11Visual& visual, const ImageDescription& images)
      : Output(images.is_opaque || !visual.layout.has_alpha()),
        extent_(images.extent),
        image_bytes_(images.size_bytes),
        painter_(window, visual, PixelPacker(images.format, is_opaque(), visual.layout), extent_,
                 image_bytes_ * images.count) {
    note(window_extent);
  }
  ~X11Output() override {
    if (asker_.joinable()) asker_.join();
  }

  std::byte* image_memory(uint32_t index) const override {
    return painter_.image_memory() ? painter_.image_memory() + index * image_bytes_ : nullptr;
  }
  VkResult status() const override {
    return is_lost_ ? VK_ERROR_SURFACE_LOST_KHR : fits_ ? VK_SUCCESS : VK_SUBOPTIMAL_KHR;
  }
  void update_status(Deadline deadline) override;

 private:
  void show(const Frame& frame) override { note(painter_.put(frame.image, changed_area(extent_, frame.changed))); }
  void note(const std::optional<VkExtent2D>& window_extent);

  const VkExtent2D extent_;
  const size_t image_bytes_;
  X11Painter painter_;
  std::atomic<bool> is_lost_ = false;
  std::atomic<bool> fits_ = true;
  std::thread asker_;
  std::future<void> answer_;
};

// With a deadline another thread asks, because any use of the connection can block. A late answer still counts.
void X11Output::update_status(Deadline deadline) {
  const auto ask = [this] { note(painter_.window().extent()); };
  if (deadline.is_never()) return ask();
  if (deadline.has_passed()) return;
  if (!asker_.joinable()) {
    const auto question = std::make_shared<std::packaged_task<void()>>(ask);
    answer_ = question->get_future();
    asker_ = os::start_thread("retriever-x11", [question] { (*question)(); });
  }
  const auto patience = std::min(deadline.remaining(), longest_status_wait);
  if (asker_.joinable() && answer_.wait_for(patience) == std::future_status::ready) asker_.join();
}

void X11Output::note(const std::optional<VkExtent2D>& window_extent) {
  if (!window_extent) is_lost_ = true;
  fits_ = window_extent && window_extent->width == extent_.width && window_extent->height == extent_.height;
}

bool narrow_capabilities(const Surface& surface, VkSurfaceCapabilitiesKHR& capabilities) {
  const X11Window window(surface);
  const auto extent = window.extent();
  if (!extent) return false;
  capabilities.currentExtent = capabilities.minImageExtent = capabilities.maxImageExtent = *extent;
  if (const auto visual = window.visual(); !visual || !visual->layout.has_alpha()) {
    capabilities.supportedCompositeAlpha &= ~VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR;
  }
  return true;
}

std::unique_ptr<Output> make_x11_output(const Surface& surface, const ImageDescription& images, const Output*) {
  const X11Window window(surface);
  const auto visual = window.visual();
  const auto extent = window.extent();
  if (!extent) return nullptr;
  if (!visual) fail_unsupported("only windows with a TrueColor or DirectColor visual are supported");
  return std::make_unique<X11Output>(window, *extent, *visual, images);
}

}  // namespace

bool can_present(xcb_connection_t* connection, xcb_visualid_t visual) {
  return find_visual(Connection(connection), visual).has_value();
}

bool can_present(Display* display, VisualID visual) { return find_visual(Connection(display), visual).has_value(); }

constinit const Platform x11_platform{
    .can_present = [](const Surface& surface) { return X11Window(surface).visual().has_value(); },
    .narrow_capabilities = narrow_capabilities,
    .make_output = make_x11_output};

}  // namespace retriever::wsi
