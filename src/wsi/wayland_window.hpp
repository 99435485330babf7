// The application's wl_surface, and the pace at which frames are committed to it.
#pragma once

#include <span>

#include "wsi/surface.hpp"
#include "wsi/wayland_events.hpp"

namespace retriever::wsi {

// A swapchain passes this on to its successor. So the pace holds across a resize, and the compositor is not left with
// a wl_registry and a wl_shm for each swapchain: those cannot be destroyed.
class WaylandWindow {
 public:
  // Waits for the compositor. Throws if that has no wl_shm. A connection that ends leaves `events` lost.
  explicit WaylandWindow(const Surface::OfWayland& surface);

  bool is_of(const Surface::OfWayland& surface) const { return surface.surface == application_surface_; }
  wl_proxy* shm() const { return shm_.get(); }
  // Whether red may be a pixel's first byte. Every compositor takes pixels that start with blue.
  bool takes_red_first(bool is_opaque) const { return is_opaque ? takes_xbgr_ : takes_abgr_; }

  // The rest is called under the lock of `events`.
  uint64_t commit_count() const { return commit_count_; }
  // Waits until the last commit has been painted, if it is paced. False if the deadline passes first.
  bool wait_for_paint(WaylandEvents::Lock& lock, Deadline deadline);
  // With no damage, all has changed. A commit that is paced is not to be replaced before it has been painted.
  void commit(wl_proxy* buffer, std::span<const VkRect2D> damage, bool is_paced);
  // `pending` is reset once the compositor has handled every request so far.
  void request_sync(Proxy& pending);

  WaylandEvents events;

 private:
  void bind_shm(WaylandEvents::Lock& lock);
  bool round_trip(WaylandEvents::Lock& lock);

  const wl_surface* const application_surface_;
  const WaylandEvents::Wrapper display_;
  const WaylandEvents::Wrapper surface_;
  Proxy shm_;
  bool takes_abgr_ = false;
  bool takes_xbgr_ = false;
  uint64_t commit_count_ = 0;
  Proxy frame_callback_;  // Until it is done.
  Deadline paint_deadline_ = Deadline::passed();
};

}  // namespace retriever::wsi
