#include "jit/module_loader.hpp"

#include <atomic>
#include <cstring>

#include "base/error.hpp"
#include "base/os/file.hpp"
#include "base/os/library.hpp"

namespace retriever::jit {
namespace {

constexpr const char* module_name = "libretriever_orc.so";

// Beside the driver where it is installed. In a build tree it is in src/jit, and its users are two folders deep.
std::string module_path() {
  const std::string folder = os::own_folder();
  const std::string beside = folder + "/" + module_name;
  if (os::exists(beside) || !os::exists(folder + "/../../build.ninja")) return beside;
  return folder + "/../../src/jit/" + module_name;
}

std::atomic<const BackEnd*> opened;

}  // namespace

std::optional<Hash> module_identity() {
  static const std::optional<Hash> identity = []() -> std::optional<Hash> {
    std::byte first_page[4096];  // It holds the linker's hash of the whole file.
    const os::File file(module_path(), os::Access::read);
    if (!file.is_open() || !file.read_all(first_page)) return {};
    return hash_bytes(first_page, sizeof first_page, hash_bytes(RETRIEVER_VERSION, sizeof RETRIEVER_VERSION));
  }();
  return identity;
}

bool module_is_open() { return opened.load(std::memory_order_relaxed) != nullptr; }

const BackEnd& open_module() {
  if (const BackEnd* back_end = opened.load()) return *back_end;
  const std::string path = module_path();
  const os::Library module(path, os::Library::Binding::lazy);
  if (!module.is_open()) fail_unsupported("cannot open the compiler: %s", module.failure().c_str());
  const BackEnd* back_end = nullptr;
  if (!module.find(back_end_symbol, back_end) || std::strcmp(back_end->version, RETRIEVER_VERSION) != 0) {
    fail_unsupported("the compiler %s is not that of version %s", path.c_str(), RETRIEVER_VERSION);
  }
  opened.store(back_end);
  return *back_end;
}

}  // namespace retriever::jit
