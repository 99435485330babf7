// The application's threads and fibres may have very small stacks.
#include <pthread.h>
#include <sys/mman.h>
#include <ucontext.h>

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <functional>

#include "deep.comp.h"
#include "faults/scene.hpp"

using namespace faults;

namespace {

constexpr size_t tiny_bytes = 16 << 10;

void on_thread(size_t stack_bytes, std::function<void()> work) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, std::max<size_t>(stack_bytes, PTHREAD_STACK_MIN));
  const auto start = [](void* argument) -> void* {
    (*static_cast<std::function<void()>*>(argument))();
    return nullptr;
  };
  pthread_t thread;
  REQUIRE(pthread_create(&thread, &attributes, start, &work) == 0);
  pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
}

uint32_t run_deep_shader(const client::Device& device, uint32_t number) {
  const client::Buffer buffer(device, sizeof number);
  buffer.as<uint32_t>()[0] = number;
  const client::Descriptors descriptors(device, {client::storage_buffer(buffer)});
  const auto pipeline = client::Pipeline::compute(device, {shaders::deep_comp, {}, {descriptors.layout()}});
  client::run(device, [&](client::Commands& commands) {
    commands.bind(pipeline, {descriptors});
    commands.dispatch(1);
  });
  return buffer.as<uint32_t>()[0];
}

bool draws_and_dispatches(const client::Device& device) {
  bool is_right = true;
  for (const Kind kind : {Kind::compute, Kind::fragment}) {
    const Scene scene(device, kind);
    // The thread that waits runs a submission only when it comes before the queue's own.
    for (int round = 0; round < 20; ++round) {
      client::run(device, [&](client::Commands& commands) { scene.record(commands, {}, 4); });
    }
    is_right &= scene.is_right({});
  }
  return is_right;
}

}  // namespace

TEST_CASE("the main thread draws and dispatches", "[stacks][ordinary]") {
  CHECK(draws_and_dispatches(client::Device()));
}

TEST_CASE("the deepest shader works on the main thread", "[stacks]") {
  CHECK(run_deep_shader(client::Device(), 1) == 3);
}

TEST_CASE("a thread with a tiny stack creates, records, submits and waits", "[stacks]") {
  const client::Device device;
  bool is_right = false;
  on_thread(tiny_bytes, [&] { is_right = draws_and_dispatches(device); });
  CHECK(is_right);
}

TEST_CASE("the deepest shader works on a stack of any size", "[stacks]") {
  const size_t stack_kib = GENERATE(32, 128, 1024, 1560, 2048);
  const client::Device device;
  uint32_t result = 0;
  on_thread(stack_kib << 10, [&] { result = run_deep_shader(device, 987); });
  CHECK(result == 3 * 987);
}

TEST_CASE("the deepest shader works on a fibre of a thread that has a large stack", "[stacks]") {
  static const client::Device* device;
  static uint32_t result;
  const client::Device own;
  device = &own;
  constexpr size_t guard_bytes = 1 << 20;
  auto* pages =
      static_cast<char*>(mmap(nullptr, guard_bytes + tiny_bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  mprotect(pages + guard_bytes, tiny_bytes, PROT_READ | PROT_WRITE);
  ucontext_t thread, fibre;
  getcontext(&fibre);
  fibre.uc_stack = {.ss_sp = pages + guard_bytes, .ss_size = tiny_bytes};
  fibre.uc_link = &thread;
  makecontext(&fibre, [] { result = run_deep_shader(*device, 1000); }, 0);
  swapcontext(&thread, &fibre);
  munmap(pages, guard_bytes + tiny_bytes);
  CHECK(result == 1);
}

TEST_CASE("callbacks run on the caller's own stack, and a failure there becomes a code", "[stacks]") {
  static uintptr_t callback_frame;
  const client::Device device;
  VkAllocationCallbacks refusing{};
  refusing.pfnAllocation = [](void*, size_t, size_t, VkSystemAllocationScope) -> void* {
    callback_frame = reinterpret_cast<uintptr_t>(__builtin_frame_address(0));
    return nullptr;
  };
  uintptr_t caller_frame = 0;
  VkResult result = VK_SUCCESS;
  on_thread(tiny_bytes, [&] {
    caller_frame = reinterpret_cast<uintptr_t>(__builtin_frame_address(0));
    const VkFenceCreateInfo info{VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
    VkFence fence = VK_NULL_HANDLE;
    result = device.vk.CreateFence(device, &info, &refusing, &fence);
  });
  CHECK(result == VK_ERROR_OUT_OF_HOST_MEMORY);
  CHECK(caller_frame - callback_frame < tiny_bytes);
}
