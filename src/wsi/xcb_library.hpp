// The X client libraries, opened on first use, so that the driver loads on a machine without them.
#pragma once

#include <xcb/shm.h>
#include <xcb/xcb.h>

#include <cstdlib>
#include <memory>

#include "wsi/platform_types.hpp"

// clang-format off
#define RETRIEVER_XCB_FUNCTIONS(X) \
  X(connection_has_error) X(create_gc_checked) X(depth_next) X(depth_visuals) X(discard_reply) X(flush) \
  X(free_gc_checked) X(generate_id) X(get_extension_data) X(get_file_descriptor) X(get_geometry) X(get_geometry_reply) \
  X(get_maximum_request_length) X(get_setup) X(get_window_attributes) X(get_window_attributes_reply) \
  X(put_image_checked) X(request_check) X(screen_allowed_depths_iterator) X(screen_next) X(setup_pixmap_formats) \
  X(setup_roots_iterator) X(create_pixmap_checked) X(copy_area_checked) X(free_pixmap_checked)

#define RETRIEVER_XCB_SHM_SYMBOLS(X) \
  X(shm_attach_fd_checked) X(shm_detach_checked) X(shm_id) X(shm_put_image_checked) X(shm_query_version) \
  X(shm_query_version_reply)
// clang-format on

namespace retriever::wsi {

// Each member is the symbol of that name with the prefix xcb_.
struct Xcb {
#define RETRIEVER_DECLARE(name) decltype(&xcb_##name) name = nullptr;
  RETRIEVER_XCB_FUNCTIONS(RETRIEVER_DECLARE)
  RETRIEVER_XCB_SHM_SYMBOLS(RETRIEVER_DECLARE)
#undef RETRIEVER_DECLARE

  bool has_core = false;
  bool has_shm = false;
};

const Xcb& xcb();

// The application's connection. Every request on it is of the checked kind, because the error of any other would reach
// the application as an event, and Xlib ends the process at one.
class Connection {
 public:
  // A connection is false if it is broken, or, after a line on stderr, if a library is missing.
  explicit Connection(xcb_connection_t* connection);
  explicit Connection(Display* display);

  operator xcb_connection_t*() const { return connection_; }

  // Waits for the server.
  bool succeeds(xcb_void_cookie_t request) const;
  void ignore_error(xcb_void_cookie_t request) const { xcb().discard_reply(connection_, request.sequence); }

  // Null after an error.
  template <class Reply, class Cookie>
  auto reply(Reply* (*receive)(xcb_connection_t*, Cookie, xcb_generic_error_t**), Cookie request) const {
    xcb_generic_error_t* error = nullptr;
    Reply* answer = receive(connection_, request, &error);
    std::free(error);
    return std::unique_ptr<Reply, void (*)(void*)>(answer, std::free);
  }

 private:
  xcb_connection_t* connection_;
};

}  // namespace retriever::wsi
