#include "wsi/xcb_library.hpp"

#include "base/log.hpp"
#include "base/os/library.hpp"

namespace retriever::wsi {
namespace {

Xcb load_xcb() {
  Xcb loaded;
#define RETRIEVER_FIND(name) &&library.find("xcb_" #name, loaded.name)
  os::Library library("libxcb.so.1");
  loaded.has_core = library.is_open() RETRIEVER_XCB_FUNCTIONS(RETRIEVER_FIND);
  library = os::Library("libxcb-shm.so.0");
  loaded.has_shm = library.is_open() RETRIEVER_XCB_SHM_SYMBOLS(RETRIEVER_FIND);
#undef RETRIEVER_FIND
  if (!loaded.has_core) log_line("X11 surfaces need libxcb.so.1, which cannot be loaded");
  return loaded;
}

xcb_connection_t* connection_of(Display* display) {
  static const auto get_connection = [] {
    xcb_connection_t* (*function)(Display*) = nullptr;
    if (!os::Library("libX11-xcb.so.1").find("XGetXCBConnection", function)) {
      log_line("Xlib surfaces need libX11-xcb.so.1, which cannot be loaded");
    }
    return function;
  }();
  return get_connection ? get_connection(display) : nullptr;
}

}  // namespace

const Xcb& xcb() {
  static const Xcb loaded = load_xcb();
  return loaded;
}

Connection::Connection(xcb_connection_t* connection)
    : connection_(connection && xcb().has_core && !xcb().connection_has_error(connection) ? connection : nullptr) {}

Connection::Connection(Display* display) : Connection(connection_of(display)) {}

bool Connection::succeeds(xcb_void_cookie_t request) const {
  xcb_generic_error_t* error = xcb().request_check(connection_, request);
  const bool has_failed = error || xcb().connection_has_error(connection_);
  std::free(error);
  return !has_failed;
}

}  // namespace retriever::wsi
