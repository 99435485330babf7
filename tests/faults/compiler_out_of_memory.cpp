// Fails one of LLVM's allocations. It is a program of its own, since it replaces malloc and operator new.
#include <dlfcn.h>
#include <link.h>

#include <atomic>
#include <catch2/catch_test_macros.hpp>
#include <cstring>
#include <new>
#include <thread>

#include "faults/child.hpp"
#include "faults/driver_lines.hpp"
#include "faults/scene.hpp"

using namespace faults;

void* plain_malloc(size_t) __asm__("__libc_malloc");
void* plain_calloc(size_t, size_t) __asm__("__libc_calloc");
void* plain_realloc(void*, size_t) __asm__("__libc_realloc");

namespace {

// How many more of the module's allocations succeed before one fails; negative for all of them.
std::atomic<long> allocations_left = -1;

bool must_fail(void* caller) {
  dl_find_object found;
  return allocations_left >= 0 && _dl_find_object(caller, &found) == 0 &&
         std::strstr(found.dlfo_link_map->l_name, "libretriever_orc") && allocations_left-- == 0;
}

enum Status { carried_on, never_reached, wrong_result, wrong_lines };

// Two threads compile at once, so one may be waiting for a lock that the other holds when it fails.
Status compile_failing_at(long allocation) {
  const client::Device devices[2];
  const DriverLines lines;
  std::atomic<int> wrong = 0;
  const auto use = [&](const client::Device& device, Kind kind) {
    const Scene scene(device, kind);
    client::run(device, [&](client::Commands& commands) { scene.record(commands, {}); });
    wrong += !scene.is_right({});
  };
  allocations_left = allocation;
  std::thread other([&] { use(devices[0], Kind::compute); });
  use(devices[1], Kind::compute);
  other.join();
  use(devices[0], Kind::fragment);
  if (wrong != 0) return wrong_result;
  if (allocations_left >= 0) return never_reached;
  const std::string text = lines.text();
  const std::string_view ending = ": out of memory; going on with a slower tier\n";
  return text.ends_with(ending) && text.find('\n') == text.size() - 1 ? carried_on : wrong_lines;
}

}  // namespace

#pragma GCC visibility push(default)
extern "C" void* malloc(size_t size_bytes) noexcept {
  return must_fail(__builtin_return_address(0)) ? nullptr : plain_malloc(size_bytes);
}
extern "C" void* calloc(size_t count, size_t size_bytes) noexcept {
  return must_fail(__builtin_return_address(0)) ? nullptr : plain_calloc(count, size_bytes);
}
extern "C" void* realloc(void* memory, size_t size_bytes) noexcept {
  return must_fail(__builtin_return_address(0)) ? nullptr : plain_realloc(memory, size_bytes);
}
#pragma GCC visibility pop

void* operator new(size_t size_bytes) {
  if (must_fail(__builtin_return_address(0))) throw std::bad_alloc();
  return plain_malloc(size_bytes);
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, size_t) noexcept { std::free(memory); }

TEST_CASE("wherever LLVM runs out of memory, from its constructors on, a slower tier carries on after one line") {
  int failed_count = 0;
  for (long allocation = 0;; allocation += 1 + allocation / 8, ++failed_count) {
    const int status = status_of_child([&] { return compile_failing_at(allocation); });
    if (status == never_reached) break;
    CAPTURE(allocation);
    REQUIRE(status == carried_on);
  }
  CHECK(failed_count > 50);
}
