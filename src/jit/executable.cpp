#include "jit/executable.hpp"

#include <atomic>
#include <cctype>
#include <cerrno>
#include <cstring>
#include <mutex>

#include "base/error.hpp"
#include "base/log.hpp"
#include "base/os/folder.hpp"
#include "base/os/process.hpp"
#include "base/os/thread.hpp"
#include "jit/elf_image.hpp"

namespace retriever::jit {
namespace {

// The layout and the two symbols are those of GDB's interface for generated code, which LLDB reads too.
struct DebuggerLink {
  DebuggerLink* next;
  DebuggerLink* previous;
  const std::byte* image;
  uint64_t image_bytes;
};

struct DebuggerList {
  uint32_t version;
  enum : uint32_t { nothing, added, removed } action;
  DebuggerLink* changed;
  DebuggerLink* first;
};

[[gnu::used]] DebuggerList debugger_list __asm__("__jit_debug_descriptor") = {.version = 1};
[[gnu::used, gnu::noinline]] void notify_debugger() __asm__("__jit_debug_register_code");
void notify_debugger() { asm volatile("" ::: "memory"); }
std::mutex debugger_mutex;
// A forked child may make a device of its own.
[[maybe_unused]] const bool is_held_around_fork =
    (os::around_fork([] { debugger_mutex.lock(); }, [] { debugger_mutex.unlock(); }), true);

// A routine's name may hold an application's text, and goes into file names and into perf's lines.
std::string symbol_of(const std::string& name) {
  std::string symbol = "retriever_" + name.substr(0, 100);
  for (char& c : symbol) c = std::isalnum(static_cast<unsigned char>(c)) ? c : '_';
  return symbol;
}

os::Mapping map_anonymous(const Code& code) {
  os::Mapping pages = os::Mapping::zeroed(code.bytes.size());
  if (!pages) throw std::bad_alloc();
  std::memcpy(pages.data(), code.bytes.data(), code.bytes.size());
  if (!pages.make_executable()) fail_unsupported("cannot make memory executable: %s", std::strerror(errno));
  return pages;
}

os::Mapping map_object_file(const Code& code, const std::string& symbol) {
  static std::atomic<unsigned> count;
  const std::string path = format_text("retriever-objects/%d-%u-%s.so", os::process_id(), count++, symbol.c_str());
  os::make_folders("retriever-objects", os::Privacy::owner_only);
  const os::File file(path, os::Access::create, os::Privacy::owner_only);
  if (file.is_open() && file.write_all(make_elf_image(symbol, code, elf_code_offset, true))) {
    if (os::Mapping pages = os::Mapping::executable(file, elf_code_offset, code.bytes.size())) return pages;
  }
  log_line("cannot run code from %s: %s", path.c_str(), std::strerror(errno));
  return map_anonymous(code);
}

void add_to_perf_map(const void* start, size_t size_bytes, const std::string& symbol) {
  const std::string path = format_text("/tmp/perf-%d.map", os::process_id());
  const std::string line = format_text("%zx %zx %s\n", reinterpret_cast<size_t>(start), size_bytes, symbol.c_str());
  const os::File file(path, os::Access::append, os::Privacy::owner_only);
  if (!file.is_open() || !file.write_all(line)) {
    log_line("cannot write %s: %s", path.c_str(), std::strerror(errno));
  }
}

}  // namespace

class Executable::DebuggerEntry {
 public:
  explicit DebuggerEntry(std::vector<std::byte> image) : image_(std::move(image)) {
    const std::lock_guard lock(debugger_mutex);
    link_ = {.next = debugger_list.first, .image = image_.data(), .image_bytes = image_.size()};
    if (link_.next) link_.next->previous = &link_;
    debugger_list = {1, DebuggerList::added, &link_, &link_};
    notify_debugger();
  }

  ~DebuggerEntry() {
    const std::lock_guard lock(debugger_mutex);
    (link_.previous ? link_.previous->next : debugger_list.first) = link_.next;
    if (link_.next) link_.next->previous = link_.previous;
    debugger_list = {1, DebuggerList::removed, &link_, debugger_list.first};
    notify_debugger();
  }

 private:
  std::vector<std::byte> image_;
  DebuggerLink link_;
};

Executable::Executable(const Code& code, const std::string& name, const Settings& settings)
    : entry_offset_(code.entry_offset) {
  const std::string symbol = symbol_of(name);
  pages_ = settings.debug_objects ? map_object_file(code, symbol) : map_anonymous(code);
  if (settings.debug_perf) add_to_perf_map(pages_.data() + entry_offset_, size_bytes() - entry_offset_, symbol);
  const auto address = reinterpret_cast<uintptr_t>(pages_.data());
  debugger_entry_ = std::make_unique<DebuggerEntry>(make_elf_image(symbol, code, address, false));
}

Executable::~Executable() = default;

}  // namespace retriever::jit
