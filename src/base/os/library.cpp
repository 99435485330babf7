#include "base/os/library.hpp"

#include <dlfcn.h>

#include <climits>
#include <cstdlib>
#include <cstring>

namespace retriever::os {
namespace {

// The loader may know the driver by a relative path, so it is resolved before the application can change folder.
struct OwnFolder {
  char path[PATH_MAX] = {};

  OwnFolder() {
    Dl_info self{};
    if (!dladdr(this, &self)) return;
    // A program that has the driver linked in may be known by a bare name.
    if (!realpath(std::strchr(self.dli_fname, '/') ? self.dli_fname : "/proc/self/exe", path)) path[0] = '\0';
    if (char* slash = std::strrchr(path, '/')) *slash = '\0';
  }
};
const OwnFolder folder_at_load;

}  // namespace

Library::Library(const std::string& name, Binding binding)
    : handle_(dlopen(name.c_str(), RTLD_LOCAL | (binding == Binding::now ? RTLD_NOW : RTLD_LAZY))) {
  if (const char* reason = handle_ ? nullptr : dlerror()) failure_ = reason;
}

void* Library::address_of(const char* name) const { return handle_ ? dlsym(handle_, name) : nullptr; }

const char* own_folder() { return folder_at_load.path; }

}  // namespace retriever::os
