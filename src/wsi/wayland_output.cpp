// Gives a swapchain's images to a Wayland compositor, in shared memory.
#include <deque>

#include "base/error.hpp"
#include "wsi/pixels.hpp"
#include "wsi/platform.hpp"
#include "wsi/wayland_buffer.hpp"

namespace retriever::wsi {
namespace {

// A compositor may hold the image that it shows and the one that it will show next, and a third is drawn meanwhile.
constexpr uint32_t least_image_count = 3;
// Each is a request, and the library ends a connection whose requests it has no room for.
constexpr size_t most_damage_rectangles = 32;

struct ShmFormat {
  wl_shm_format code;
  PixelLayout layout;
};

// The one that the images already have, if the compositor takes it.
ShmFormat choose_format(const WaylandWindow& window, const ImageDescription& images) {
  ShmFormat format = !is_blue_first(images.format) && window.takes_red_first(images.is_opaque)
                         ? ShmFormat{images.is_opaque ? WL_SHM_FORMAT_XBGR8888 : WL_SHM_FORMAT_ABGR8888, rgba_layout}
                         : ShmFormat{images.is_opaque ? WL_SHM_FORMAT_XRGB8888 : WL_SHM_FORMAT_ARGB8888, bgra_layout};
  if (images.is_opaque) format.layout.masks.back() = 0;
  return format;
}

std::vector<VkRect2D> damage_of(const Frame& frame) {
  const VkExtent2D extent{frame.image.width, frame.image.height};
  if (frame.changed.size() > most_damage_rectangles) return {changed_area(extent, frame.changed)};
  std::vector<VkRect2D> damage;
  for (const VkRectLayerKHR& rectangle : frame.changed) damage.push_back(changed_area(extent, {&rectangle, 1}));
  return damage;
}

class WaylandOutput final : public Output {
 public:
  WaylandOutput(const std::shared_ptr<WaylandWindow>& window, const ImageDescription& images, const ShmFormat& format);
  ~WaylandOutput() override;

  std::byte* image_memory(uint32_t index) const override {
    return packer_.is_copy() ? buffers_[index].pixels() : nullptr;
  }
  // The specification has the commit sent within the command, so that the application's own requests keep their order
  // with it. And wl_shm has no fences, so the rendering must have ended by then.
  bool presents_before_return() const override { return true; }
  VkResult status() const override { return events_.is_lost() ? VK_ERROR_SURFACE_LOST_KHR : VK_SUCCESS; }
  void update_status(Deadline) override { events_.check_connection(); }
  ImageSet wait_for_release(ImageSet candidates, Deadline deadline) override;
  bool wait_for_effect(uint64_t id, Deadline deadline) override;

  const std::shared_ptr<WaylandWindow>& window() const { return window_; }

 private:
  void show(const Frame& frame) override;

  const std::shared_ptr<WaylandWindow> window_;
  WaylandEvents& events_;
  const PixelPacker packer_;
  std::deque<WaylandBuffer> buffers_;  // One for each image. It is the image, or else gets its converted pixels.
  // The rest is under the lock of the events.
  std::optional<uint64_t> last_commit_;
  uint64_t last_id_ = 0;
  uint64_t replaced_id_ = 0;
  Proxy id_sync_;  // Until the compositor has handled the commit of last_id_.
};

WaylandOutput::WaylandOutput(const std::shared_ptr<WaylandWindow>& window, const ImageDescription& images,
                             const ShmFormat& format)
    : Output(images.is_opaque),
      window_(window),
      events_(window->events),
      packer_(images.format, images.is_opaque, format.layout) {
  WaylandBuffer::Shape shape{images.extent, format.code, images.row_pitch_bytes, images.size_bytes};
  if (!packer_.is_copy()) {
    shape.row_pitch_bytes = format.layout.row_bytes(images.extent.width);
    shape.size_bytes = size_t{shape.row_pitch_bytes} * images.extent.height;
  }
  for (uint32_t index = 0; index < images.count; ++index) buffers_.emplace_back(*window_, shape);
}

WaylandOutput::~WaylandOutput() {
  const auto lock = events_.lock();
  id_sync_.reset();
}

void WaylandOutput::show(const Frame& frame) {
  WaylandBuffer& buffer = buffers_[frame.index];
  if (!packer_.is_copy()) packer_.pack(frame.image, {{}, {frame.image.width, frame.image.height}}, buffer.pixels());
  auto lock = events_.lock();
  window_->wait_for_paint(lock, Deadline::never());
  events_.check_connection();
  if (events_.is_lost()) return;
  // The rectangles say what differs from this swapchain's last frame, which the window may not be showing.
  const bool follows_own_frame = last_commit_ == window_->commit_count();
  const bool is_paced = frame.mode == VK_PRESENT_MODE_FIFO_KHR || frame.mode == VK_PRESENT_MODE_FIFO_RELAXED_KHR;
  window_->commit(buffer.proxy(), follows_own_frame ? damage_of(frame) : std::vector<VkRect2D>(), is_paced);
  buffer.is_held = true;
  last_commit_ = window_->commit_count();
  replaced_id_ = last_id_;
  if (frame.id != 0) {
    last_id_ = frame.id;
    window_->request_sync(id_sync_);
  }
  events_.flush();
}

ImageSet WaylandOutput::wait_for_release(ImageSet candidates, Deadline deadline) {
  ImageSet released;
  const auto has_released = [&] {
    for (size_t index = 0; index < buffers_.size(); ++index)
      released[index] = candidates[index] && !buffers_[index].is_held;
    return released.any();
  };
  auto lock = events_.lock();
  events_.wait_until(lock, has_released, deadline);
  return released;
}

bool WaylandOutput::wait_for_effect(uint64_t id, Deadline deadline) {
  auto lock = events_.lock();
  if (!events_.wait_until(lock, [&] { return id <= replaced_id_ || !id_sync_; }, deadline)) return false;
  return id <= replaced_id_ || window_->wait_for_paint(lock, deadline);
}

bool narrow_capabilities(const Surface& surface, VkSurfaceCapabilitiesKHR& capabilities) {
  capabilities.minImageCount = least_image_count;
  return can_present(surface.wayland.display);
}

std::unique_ptr<Output> make_wayland_output(const Surface& surface, const ImageDescription& images,
                                            const Output* retired) {
  if (!wayland().is_loaded) fail_unsupported("Wayland surfaces are not supported without libwayland-client.so.0");
  if (images.count == 1) fail_invalid("minImageCount is 1, and a Wayland compositor may keep the image that it shows");
  if (!is_connected(surface.wayland.display)) return nullptr;
  const auto* predecessor = dynamic_cast<const WaylandOutput*>(retired);
  const auto window = predecessor && predecessor->window()->is_of(surface.wayland)
                          ? predecessor->window()
                          : std::make_shared<WaylandWindow>(surface.wayland);
  auto output = std::make_unique<WaylandOutput>(window, images, choose_format(*window, images));
  return window->events.is_lost() ? nullptr : std::move(output);
}

}  // namespace

bool can_present(wl_display* display) { return wayland().is_loaded && is_connected(display); }

constinit const Platform wayland_platform{
    .can_present = [](const Surface& surface) { return can_present(surface.wayland.display); },
    .narrow_capabilities = narrow_capabilities,
    .make_output = make_wayland_output};

}  // namespace retriever::wsi
