#include "jit/module_loader.hpp"

#include <dlfcn.h>
#include <fcntl.h>

#include <atomic>
#include <climits>
#include <cstdlib>
#include <cstring>

#include "base/error.hpp"
#include "base/os/file.hpp"

namespace retriever::jit {
namespace {

constexpr const char* module_name = "libretriever_orc.so";

// The loader may know the driver by a relative path, so it is resolved before the application can change folder.
struct OwnFolder {
  char path[PATH_MAX] = {};

  OwnFolder() {
    Dl_info self{};
    if (!dladdr(module_name, &self)) return;
    // A program that has the driver linked in may be known by a bare name.
    if (!realpath(std::strchr(self.dli_fname, '/') ? self.dli_fname : "/proc/self/exe", path)) path[0] = '\0';
    if (char* slash = std::strrchr(path, '/')) *slash = '\0';
  }
};
const OwnFolder own_folder;

// Beside the driver where it is installed. In a build tree it is in src/jit, and its users are two folders deep.
std::string module_path() {
  const std::string folder = own_folder.path;
  const std::string beside = folder + "/" + module_name;
  if (access(beside.c_str(), F_OK) == 0 || access((folder + "/../../build.ninja").c_str(), F_OK) != 0) return beside;
  return folder + "/../../src/jit/" + module_name;
}

std::atomic<const BackEnd*> opened;

}  // namespace

std::optional<Hash> module_identity() {
  static const std::optional<Hash> identity = []() -> std::optional<Hash> {
    std::byte first_page[4096];  // It holds the linker's hash of the whole file.
    const File file(open(module_path().c_str(), O_RDONLY | O_CLOEXEC));
    if (!file.is_open() || !file.read_all(first_page)) return {};
    return hash_bytes(first_page, sizeof first_page, hash_bytes(RETRIEVER_VERSION, sizeof RETRIEVER_VERSION));
  }();
  return identity;
}

bool module_is_open() { return opened.load(std::memory_order_relaxed) != nullptr; }

const BackEnd& open_module() {
  if (const BackEnd* back_end = opened.load()) return *back_end;
  const std::string path = module_path();
  void* module = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
  if (!module) fail_unsupported("cannot open the compiler: %s", dlerror());
  const auto* back_end = static_cast<const BackEnd*>(dlsym(module, back_end_symbol));
  if (!back_end || std::strcmp(back_end->version, RETRIEVER_VERSION) != 0) {
    fail_unsupported("the compiler %s is not that of version %s", path.c_str(), RETRIEVER_VERSION);
  }
  opened.store(back_end);
  return *back_end;
}

}  // namespace retriever::jit
