#include "wsi/wayland_window.hpp"

#include <algorithm>
#include <optional>
#include <string_view>

#include "base/error.hpp"

namespace retriever::wsi {
namespace {

// A compositor paints no window that is hidden, and a present must return in finite time.
constexpr uint64_t longest_paint_wait_ns = 250'000'000;

constexpr wl_callback_listener reset_when_done{
    .done = [](void* proxy, wl_callback*, uint32_t) { static_cast<Proxy*>(proxy)->reset(); }};

constexpr wl_registry_listener find_shm{
    .global =
        [](void* found, wl_registry*, uint32_t name, const char* interface, uint32_t) {
          if (std::string_view(interface) == "wl_shm") *static_cast<std::optional<uint32_t>*>(found) = name;
        },
    .global_remove = [](void*, wl_registry*, uint32_t) {}};

}  // namespace

WaylandWindow::WaylandWindow(const Surface::OfWayland& surface)
    : events(surface.display),
      application_surface_(surface.surface),
      display_(events.wrap(surface.display)),
      surface_(events.wrap(surface.surface)) {
  auto lock = events.lock();
  bind_shm(lock);
}

void WaylandWindow::bind_shm(WaylandEvents::Lock& lock) {
  std::optional<uint32_t> name;
  const Proxy registry = request_object(display_.get(), WL_DISPLAY_GET_REGISTRY, wayland().registry_interface);
  listen(registry, find_shm, &name);
  if (!round_trip(lock)) return;
  if (!name) fail_unsupported("the Wayland compositor has no wl_shm, so it cannot be given frames in shared memory");
  constexpr uint32_t version = 1;
  shm_ = own(wayland().proxy_marshal_constructor_versioned(registry.get(), WL_REGISTRY_BIND, wayland().shm_interface,
                                                           version, *name, "wl_shm", version, nullptr));
  static constexpr wl_shm_listener note_format{.format = [](void* data, wl_shm*, uint32_t format) {
    auto& window = *static_cast<WaylandWindow*>(data);
    window.takes_abgr_ |= format == WL_SHM_FORMAT_ABGR8888;
    window.takes_xbgr_ |= format == WL_SHM_FORMAT_XBGR8888;
  }};
  listen(shm_, note_format, this);
  round_trip(lock);
}

bool WaylandWindow::round_trip(WaylandEvents::Lock& lock) {
  Proxy pending;
  request_sync(pending);
  return events.wait_until(lock, [&] { return !pending; }, Deadline::never());
}

void WaylandWindow::request_sync(Proxy& pending) {
  pending = request_object(display_.get(), WL_DISPLAY_SYNC, wayland().callback_interface);
  listen(pending, reset_when_done, &pending);
}

bool WaylandWindow::wait_for_paint(WaylandEvents::Lock& lock, Deadline deadline) {
  const Deadline given_up = paint_deadline_;
  const auto is_over = [this, awaited = commit_count_] { return !frame_callback_ || commit_count_ != awaited; };
  return events.wait_until(lock, is_over, std::min(deadline, given_up)) || given_up.has_passed();
}

void WaylandWindow::commit(wl_proxy* buffer, std::span<const VkRect2D> damage, bool is_paced) {
  wl_proxy* const surface = surface_.get();
  // One that is still pending serves this commit too, so none pile up while the window is hidden.
  if (is_paced && !frame_callback_) {
    frame_callback_ = request_object(surface, WL_SURFACE_FRAME, wayland().callback_interface);
    listen(frame_callback_, reset_when_done, &frame_callback_);
  }
  paint_deadline_ = is_paced ? Deadline::after(longest_paint_wait_ns) : Deadline::passed();
  wayland().proxy_marshal(surface, WL_SURFACE_ATTACH, buffer, 0, 0);
  // The older request is in the surface's coordinates, which depend on a scale that only the application knows.
  if (damage.empty() || wayland().proxy_get_version(surface) < WL_SURFACE_DAMAGE_BUFFER_SINCE_VERSION) {
    wayland().proxy_marshal(surface, WL_SURFACE_DAMAGE, 0, 0, INT32_MAX, INT32_MAX);
  } else {
    for (const auto& [offset, extent] : damage) {
      wayland().proxy_marshal(surface, WL_SURFACE_DAMAGE_BUFFER, offset.x, offset.y, extent.width, extent.height);
    }
  }
  wayland().proxy_marshal(surface, WL_SURFACE_COMMIT);
  ++commit_count_;
}

}  // namespace retriever::wsi
