#include "wsi/xcb_library.hpp"

#include <dlfcn.h>

#include "base/log.hpp"

namespace retriever::wsi {
namespace {

void* open_library(const char* name) { return dlopen(name, RTLD_NOW | RTLD_LOCAL); }

template <class Pointer>
bool find_symbol(void* library, const char* name, Pointer& symbol) {
  symbol = library ? reinterpret_cast<Pointer>(dlsym(library, name)) : nullptr;
  return symbol != nullptr;
}

Xcb load_xcb() {
  Xcb loaded;
#define RETRIEVER_FIND(name) &&find_symbol(library, "xcb_" #name, loaded.name)
  void* library = open_library("libxcb.so.1");
  loaded.has_core = library RETRIEVER_XCB_FUNCTIONS(RETRIEVER_FIND);
  library = open_library("libxcb-shm.so.0");
  loaded.has_shm = library RETRIEVER_XCB_SHM_SYMBOLS(RETRIEVER_FIND);
#undef RETRIEVER_FIND
  if (!loaded.has_core) log_line("X11 surfaces need libxcb.so.1, which cannot be loaded");
  return loaded;
}

xcb_connection_t* connection_of(Display* display) {
  static const auto get_connection = [] {
    xcb_connection_t* (*function)(Display*) = nullptr;
    if (!find_symbol(open_library("libX11-xcb.so.1"), "XGetXCBConnection", function)) {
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
