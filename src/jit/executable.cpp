#include "jit/executable.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include <atomic>
#include <cctype>
#include <cstring>
#include <mutex>

#include "base/error.hpp"
#include "base/log.hpp"
#include "base/os/file.hpp"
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

// A routine's name may hold an application's text, and goes into file names and into perf's lines.
std::string symbol_of(const std::string& name) {
  std::string symbol = "retriever_" + name.substr(0, 100);
  for (char& c : symbol) c = std::isalnum(static_cast<unsigned char>(c)) ? c : '_';
  return symbol;
}

void* map_anonymous(const Code& code) {
  void* pages = mmap(nullptr, code.bytes.size(), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) throw std::bad_alloc();
  std::memcpy(pages, code.bytes.data(), code.bytes.size());
  if (mprotect(pages, code.bytes.size(), PROT_READ | PROT_EXEC) != 0) {
    const int error = errno;
    munmap(pages, code.bytes.size());
    fail_unsupported("cannot make memory executable: %s", std::strerror(error));
  }
  __builtin___clear_cache(static_cast<char*>(pages), static_cast<char*>(pages) + code.bytes.size());
  return pages;
}

void* map_object_file(const Code& code, const std::string& symbol) {
  static std::atomic<unsigned> count;
  const std::string path = format_text("retriever-objects/%d-%u-%s.so", getpid(), count++, symbol.c_str());
  mkdir("retriever-objects", 0700);
  const File file(open(path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
  if (file.is_open() && file.write_all(make_elf_image(symbol, code, elf_code_offset, true))) {
    void* pages = mmap(nullptr, code.bytes.size(), PROT_READ | PROT_EXEC, MAP_PRIVATE, file.get(), elf_code_offset);
    if (pages != MAP_FAILED) return pages;
  }
  log_line("cannot run code from %s: %s", path.c_str(), std::strerror(errno));
  return map_anonymous(code);
}

void add_to_perf_map(const void* start, size_t size_bytes, const std::string& symbol) {
  const std::string path = format_text("/tmp/perf-%d.map", getpid());
  const std::string line = format_text("%zx %zx %s\n", reinterpret_cast<size_t>(start), size_bytes, symbol.c_str());
  const File file(open(path.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_NOFOLLOW | O_CLOEXEC, 0600));
  if (!file.is_open() || !file.write_all(std::as_bytes(std::span(line)))) {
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

void Executable::Unmap::operator()(std::byte* pages) const { munmap(pages, size_bytes); }

Executable::Executable(const Code& code, const std::string& name, const Settings& settings)
    : pages_(nullptr, Unmap{code.bytes.size()}), entry_offset_(code.entry_offset) {
  const std::string symbol = symbol_of(name);
  pages_.reset(static_cast<std::byte*>(settings.debug_objects ? map_object_file(code, symbol) : map_anonymous(code)));
  if (settings.debug_perf) add_to_perf_map(pages_.get() + entry_offset_, size_bytes() - entry_offset_, symbol);
  const auto address = reinterpret_cast<uintptr_t>(pages_.get());
  debugger_entry_ = std::make_unique<DebuggerEntry>(make_elf_image(symbol, code, address, false));
}

Executable::~Executable() = default;

}  // namespace retriever::jit
