#include "wsi/wayland_events.hpp"

#include <cerrno>

#include "base/log.hpp"
#include "base/os/socket.hpp"
#include "base/os/thread.hpp"

namespace retriever::wsi {
namespace {

std::atomic<wl_display*> last_reported;

void report_loss(wl_display* display) {
  if (last_reported.exchange(display) == display) return;
  log_line("the Wayland surface is lost: %s", wayland().display_get_error(display) == EPROTO
                                                  ? "the compositor has reported a protocol error"
                                                  : "the connection to the compositor has ended");
}

}  // namespace

bool is_connected(wl_display* display) {
  if (wayland().display_get_error(display) != 0 ||
      os::wait_for_socket(wayland().display_get_fd(display), {}) == os::SocketState::closed) {
    report_loss(display);
    return false;
  }
  // A new connection may have the address of one that has ended.
  last_reported.compare_exchange_strong(display, nullptr);
  return true;
}

WaylandEvents::WaylandEvents(wl_display* display) : display_(display), queue_(wayland().display_create_queue(display)) {
  if (!queue_) throw std::bad_alloc();
}

WaylandEvents::~WaylandEvents() {
  if (reader_.joinable()) reader_.join();
  wayland().event_queue_destroy(queue_);
}

WaylandEvents::Wrapper WaylandEvents::wrap(void* object) const {
  Wrapper wrapper(static_cast<wl_proxy*>(wayland().proxy_create_wrapper(object)), wayland().proxy_wrapper_destroy);
  if (!wrapper) throw std::bad_alloc();
  wayland().proxy_set_queue(wrapper.get(), queue_);
  return wrapper;
}

void WaylandEvents::check_connection() {
  if (!is_lost_ && !is_connected(display_)) is_lost_ = true;
}

// The library sends in a way that raises no SIGPIPE.
bool WaylandEvents::flush() {
  if (is_lost_ || wayland().display_flush(display_) >= 0) return true;
  const bool is_full = errno == EAGAIN;
  check_connection();
  return !is_full;
}

bool WaylandEvents::wait_until(Lock& lock, FunctionRef<bool()> is_reached, Deadline deadline) {
  for (bool has_looked = false; !is_lost_; has_looked = true) {
    if (wayland().display_dispatch_queue_pending(display_, queue_) < 0) check_connection();
    if (is_reached()) return true;
    if (has_looked && deadline.has_passed()) break;
    if (!is_receiving_) receive(lock, deadline);
    received_.wait_for(lock, deadline.remaining(), [this] { return !is_receiving_; });
  }
  return false;
}

// From the library's prepare_read on, no other thread can take from the socket what this one waits for.
void WaylandEvents::receive(Lock& lock, Deadline deadline) {
  if (reader_.joinable()) reader_.join();
  if (wayland().display_prepare_read_queue(display_, queue_) != 0) return;
  const bool has_unsent = !flush();
  is_receiving_ = true;
  lock.unlock();
  const os::SocketState state =
      os::wait_for_socket(wayland().display_get_fd(display_), deadline.remaining(), has_unsent);
  lock.lock();
  if (state != os::SocketState::readable) {
    wayland().display_cancel_read(display_);
    if (state == os::SocketState::closed) check_connection();
    return end_receiving();
  }
  // Reading blocks until every thread that has prepared to read has done so too, and the application's may take any
  // time. A wait that has a deadline leaves that to another thread.
  if (!deadline.is_never()) reader_ = os::start_thread("retriever-wl", [this] { read_socket(); });
  if (reader_.joinable()) return;
  lock.unlock();
  read_socket();
  lock.lock();
}

// A failure is kept by the library, and the next dispatch finds it.
void WaylandEvents::read_socket() {
  wayland().display_read_events(display_);
  const Lock lock(mutex_);
  end_receiving();
}

void WaylandEvents::end_receiving() {
  is_receiving_ = false;
  received_.notify_all();
}

}  // namespace retriever::wsi
