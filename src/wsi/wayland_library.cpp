#include "wsi/wayland_library.hpp"

#include "base/log.hpp"
#include "base/os/library.hpp"

namespace retriever::wsi {
namespace {

Wayland load_wayland() {
  Wayland loaded;
  const os::Library library("libwayland-client.so.0");
#define RETRIEVER_FIND(name) &&library.find("wl_" #name, loaded.name)
  loaded.is_loaded = library.is_open() RETRIEVER_WAYLAND_SYMBOLS(RETRIEVER_FIND);
#undef RETRIEVER_FIND
  if (!loaded.is_loaded) log_line("Wayland surfaces need libwayland-client.so.0, which cannot be loaded");
  return loaded;
}

}  // namespace

const Wayland& wayland() {
  static const Wayland loaded = load_wayland();
  return loaded;
}

}  // namespace retriever::wsi
