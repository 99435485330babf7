// Memory that a compositor reads directly, through wl_shm.
#pragma once

#include "base/os/mapping.hpp"
#include "wsi/wayland_window.hpp"

namespace retriever::wsi {

class WaylandBuffer {
 public:
  struct Shape {
    VkExtent2D extent;
    wl_shm_format format;
    uint32_t row_pitch_bytes;
    size_t size_bytes;
  };

  // Both take the lock of the window's events.
  WaylandBuffer(WaylandWindow& window, const Shape& shape);
  ~WaylandBuffer();
  WaylandBuffer(const WaylandBuffer&) = delete;
  WaylandBuffer& operator=(const WaylandBuffer&) = delete;

  std::byte* pixels() const { return pages_.data(); }
  wl_proxy* proxy() const { return proxy_.get(); }

  bool is_held = false;  // From its commit until the compositor releases it. Under that lock.

 private:
  WaylandEvents& events_;
  os::Mapping pages_;
  Proxy proxy_;
};

}  // namespace retriever::wsi
