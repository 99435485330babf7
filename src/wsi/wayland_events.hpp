// The driver's own event queue on the application's connection to a compositor.
#pragma once

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "base/function_ref.hpp"
#include "wsi/deadline.hpp"
#include "wsi/wayland_library.hpp"

namespace retriever::wsi {

// Does not wait. The end of a connection gets one line on stderr, however many surfaces find it.
bool is_connected(wl_display* display);

// The socket is read only on behalf of a command that waits. Events for the application go to its queues, and stay
// there until it dispatches them.
class WaylandEvents {
 public:
  using Lock = std::unique_lock<std::mutex>;
  using Wrapper = std::unique_ptr<wl_proxy, void (*)(void*)>;

  explicit WaylandEvents(wl_display* display);
  ~WaylandEvents();

  // Listeners run under this lock. So it guards what they change, and the making and destroying of their proxies.
  Lock lock() { return Lock(mutex_); }
  // Another handle to an object of the application's. The objects that are made through it use this queue.
  Wrapper wrap(void* object) const;

  // Once it is lost, no request is to be sent: nothing would empty the library's buffer.
  bool is_lost() const { return is_lost_; }
  void check_connection();
  // False if some requests are left, for lack of room in the socket. Each wait sends more of them.
  bool flush();
  // Dispatches events until the condition holds. False if the deadline passes first, or the connection is lost.
  bool wait_until(Lock& lock, FunctionRef<bool()> is_reached, Deadline deadline);

 private:
  void receive(Lock& lock, Deadline deadline);
  void read_socket();
  void end_receiving();

  wl_display* const display_;
  wl_event_queue* const queue_;
  std::atomic<bool> is_lost_ = false;
  std::mutex mutex_;
  bool is_receiving_ = false;  // One thread at a time watches the socket, and the others wait for that one.
  std::condition_variable received_;
  std::thread reader_;
};

}  // namespace retriever::wsi
