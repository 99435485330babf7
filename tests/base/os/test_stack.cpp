#include <pthread.h>

#include <catch2/catch_test_macros.hpp>
#include <stdexcept>

#include "base/os/stack.hpp"
#include "base/os/thread.hpp"

using namespace retriever;
using namespace retriever::os;

namespace {

constexpr size_t small_bytes = 1 << 20;

[[gnu::noinline]] uintptr_t frame() { return reinterpret_cast<uintptr_t>(__builtin_frame_address(0)); }
bool is_near(uintptr_t a, uintptr_t b) { return std::max(a, b) - std::min(a, b) < (16 << 10); }

void on_thread(size_t stack_bytes, FunctionRef<void()> work) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_bytes);
  const auto start = [](void* argument) -> void* {
    (*static_cast<FunctionRef<void()>*>(argument))();
    return nullptr;
  };
  pthread_t thread;
  REQUIRE(pthread_create(&thread, &attributes, start, &work) == 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
}

// Returns how many calls deep it went. They are few, since a sanitizer records each.
size_t descend_to(uintptr_t address) {
  static_cast<volatile char*>(__builtin_alloca(2048))[0] = 0;
  return frame() <= address ? 0 : 1 + descend_to(address);
}

}  // namespace

TEST_CASE("a roomy stack is not left") {
  on_thread(8 << 20, [] { CHECK(is_near(with_roomy_stack([] { return frame(); }), frame())); });
}

TEST_CASE("work on a small stack gets its room, again and again, and its exceptions come back") {
  on_thread(small_bytes, [] {
    for (int round = 0; round < 3; ++round) {
      CHECK(with_roomy_stack([] { return descend_to(frame() - needed_stack_bytes); }) > 0);
      CHECK_THROWS_AS(with_roomy_stack([] { throw std::range_error("thrown"); }), std::range_error);
    }
  });
}

TEST_CASE("the driver's threads have their room, whatever size the application makes the default") {
  pthread_attr_t saved, small;
  pthread_getattr_default_np(&saved);
  pthread_attr_init(&small);
  pthread_attr_setstacksize(&small, small_bytes);
  REQUIRE(pthread_setattr_default_np(&small) == 0);
  size_t depth = 0;
  start_thread("test", [&] { depth = descend_to(frame() - needed_stack_bytes); }).join();
  pthread_setattr_default_np(&saved);
  pthread_attr_destroy(&saved);
  CHECK(depth > 0);
}

TEST_CASE("a callback goes back to the caller's stack, and may call the driver from there") {
  on_thread(small_bytes, [] {
    const uintptr_t own = frame();
    with_roomy_stack([&] {
      const uintptr_t spare = frame();
      CHECK(is_near(with_roomy_stack([] { return frame(); }), spare));
      for (int round = 0; round < 2; ++round) {
        on_callers_stack([&] {
          CHECK(is_near(frame(), own));
          with_roomy_stack([&] { on_callers_stack([&] { CHECK(is_near(frame(), own)); }); });
        });
      }
    });
  });
}
