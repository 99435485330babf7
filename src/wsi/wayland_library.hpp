// Wayland's client library, opened on first use, so that the driver loads on a machine without it.
#pragma once

#include <wayland-client.h>

#include <memory>

// The header's functions for requests are inline, and would link to the library. So requests are sent by their numbers.
// clang-format off
#define RETRIEVER_WAYLAND_SYMBOLS(X) \
  X(display_cancel_read) X(display_create_queue) X(display_dispatch_queue_pending) X(display_flush) \
  X(display_get_error) X(display_get_fd) X(display_prepare_read_queue) X(display_read_events) X(event_queue_destroy) \
  X(proxy_add_listener) X(proxy_create_wrapper) X(proxy_destroy) X(proxy_get_version) X(proxy_marshal) \
  X(proxy_marshal_constructor) X(proxy_marshal_constructor_versioned) X(proxy_set_queue) X(proxy_wrapper_destroy) \
  X(buffer_interface) X(callback_interface) X(registry_interface) X(shm_interface) X(shm_pool_interface)
// clang-format on

namespace retriever::wsi {

// Each member is the symbol of that name with the prefix wl_.
struct Wayland {
#define RETRIEVER_DECLARE(name) decltype(&wl_##name) name = nullptr;
  RETRIEVER_WAYLAND_SYMBOLS(RETRIEVER_DECLARE)
#undef RETRIEVER_DECLARE

  bool is_loaded = false;
};

// A library that is missing gets one line on stderr.
const Wayland& wayland();

struct DestroyProxy {
  void operator()(wl_proxy* proxy) const { wayland().proxy_destroy(proxy); }
};
// Our end of an object. Destroying it sends no request, and drops the events that are still to come.
using Proxy = std::unique_ptr<wl_proxy, DestroyProxy>;

// Takes what a constructor of the library returns, which is null only for lack of memory.
inline Proxy own(wl_proxy* proxy) {
  if (!proxy) throw std::bad_alloc();
  return Proxy(proxy);
}

// Sends a request whose first argument is a new object. That gets the event queue of `parent`.
template <class... Arguments>
Proxy request_object(wl_proxy* parent, uint32_t request, const wl_interface* interface, Arguments... arguments) {
  return own(wayland().proxy_marshal_constructor(parent, request, interface, nullptr, arguments...));
}

template <class Listener>
void listen(const Proxy& proxy, const Listener& listener, void* data) {
  wayland().proxy_add_listener(proxy.get(), reinterpret_cast<void (**)()>(const_cast<Listener*>(&listener)), data);
}

}  // namespace retriever::wsi
