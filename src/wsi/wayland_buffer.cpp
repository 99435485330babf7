#include "wsi/wayland_buffer.hpp"

#include <cerrno>
#include <cstring>

#include "base/log.hpp"
#include "base/os/file.hpp"

namespace retriever::wsi {
namespace {

constexpr wl_buffer_listener note_release{
    .release = [](void* buffer, wl_buffer*) { static_cast<WaylandBuffer*>(buffer)->is_held = false; }};

}  // namespace

// Each has a pool of its own, because a pool's size has 31 bits: enough for the largest image, but not for two.
WaylandBuffer::WaylandBuffer(WaylandWindow& window, const Shape& shape) : events_(window.events) {
  const os::File file = os::File::in_memory("retriever-frame", shape.size_bytes);
  if (file.is_open()) pages_ = os::Mapping::shared(file, shape.size_bytes);
  if (!pages_) {
    log_line("cannot share %zu bytes with the Wayland compositor: %s", shape.size_bytes, std::strerror(errno));
    throw std::bad_alloc();
  }
  const auto lock = events_.lock();
  if (events_.is_lost()) return;
  const Proxy pool = request_object(window.shm(), WL_SHM_CREATE_POOL, wayland().shm_pool_interface, file.descriptor(),
                                    static_cast<int32_t>(shape.size_bytes));
  proxy_ = request_object(pool.get(), WL_SHM_POOL_CREATE_BUFFER, wayland().buffer_interface, 0, shape.extent.width,
                          shape.extent.height, shape.row_pitch_bytes, static_cast<uint32_t>(shape.format));
  listen(proxy_, note_release, this);
  wayland().proxy_marshal(pool.get(), WL_SHM_POOL_DESTROY);
  events_.flush();  // The library holds a copy of the descriptor until it is sent.
}

// The pages are never written again, so a compositor that still shows them may go on doing so.
WaylandBuffer::~WaylandBuffer() {
  const auto lock = events_.lock();
  if (!events_.is_lost()) wayland().proxy_marshal(proxy_.get(), WL_BUFFER_DESTROY);
  proxy_.reset();
  events_.flush();
}

}  // namespace retriever::wsi
