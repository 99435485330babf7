// Fails each host allocation in turn. It is a program of its own, since it replaces operator new.
#include <atomic>
#include <catch2/catch_test_macros.hpp>
#include <cstdlib>
#include <new>

#include "faults/driver_lines.hpp"
#include "faults/scene.hpp"

using namespace faults;

namespace {

// How many more allocations of any thread succeed before one fails; negative for all of them.
std::atomic<long> allocations_left = -1;
std::atomic<long> live_allocations = 0;

void* allocate(size_t size_bytes, size_t alignment) {
  void* memory = nullptr;
  if (allocations_left >= 0 && allocations_left-- == 0) throw std::bad_alloc();
  if (posix_memalign(&memory, alignment, size_bytes + 1) != 0) throw std::bad_alloc();
  ++live_allocations;
  return memory;
}

void release(void* memory) {
  live_allocations -= memory ? 1 : 0;
  std::free(memory);
}

// Returns whether the allocation was reached.
template <class Action>
bool fail_during(long allocation, const Action& action) {
  allocations_left = allocation;
  action();
  return allocations_left.exchange(-1) < 0;
}

client::Api plain;
long failures = 0;
long wrong_results = 0;

// Repeats a command, failing its first allocation, then its second, until it needs no more.
template <auto member, class... Arguments>
VkResult persisting(Arguments... arguments) {
  for (long allocation = 0;; ++allocation) {
    VkResult result = VK_SUCCESS;
    if (!fail_during(allocation, [&] { result = (plain.*member)(arguments...); }) || result == VK_SUCCESS)
      return result;
    ++failures;
    wrong_results += result == VK_ERROR_OUT_OF_HOST_MEMORY ? 0 : 1;
  }
}

template <auto... members>
void make_persist(client::Api& vk) {
  plain = vk;
  ((vk.*members = persisting<members>), ...);
}

void create_everything() {
  using client::Api;
  client::Device device(with_all_stages());
  Api& vk = device.vk;
  make_persist<&Api::CreateDevice, &Api::CreateBuffer, &Api::CreateBufferView, &Api::CreateImage, &Api::CreateImageView,
               &Api::CreateSampler, &Api::CreateShaderModule, &Api::CreatePipelineLayout, &Api::CreatePipelineCache,
               &Api::CreateDescriptorSetLayout, &Api::CreateDescriptorPool, &Api::AllocateDescriptorSets,
               &Api::CreateCommandPool, &Api::AllocateCommandBuffers, &Api::CreateFence, &Api::CreateSemaphore,
               &Api::CreateEvent, &Api::CreateQueryPool, &Api::CreateRenderPass, &Api::CreateFramebuffer,
               &Api::AllocateMemory, &Api::CreateGraphicsPipelines, &Api::CreateComputePipelines>(vk);
  VkDevice second = VK_NULL_HANDLE;
  const VkDeviceCreateInfo device_info{VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO};
  client::check(vk.CreateDevice(device.physical_device, &device_info, nullptr, &second));
  vk.DestroyDevice(second, nullptr);

  const client::Buffer buffer(device, 16);
  device.create(vk.CreateBufferView, vk.DestroyBufferView,
                {VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO, nullptr, 0, buffer, VK_FORMAT_R32_UINT, 0, 16});
  client::make_sampler(device);
  device.create(vk.CreateSemaphore, vk.DestroySemaphore, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO});
  device.create(vk.CreateEvent, vk.DestroyEvent, {VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
  device.create(vk.CreateQueryPool, vk.DestroyQueryPool,
                {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, VK_QUERY_TYPE_OCCLUSION, 4});
  const VkSubpassDescription subpass{};
  const auto pass = device.create(vk.CreateRenderPass, vk.DestroyRenderPass,
                                  {VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, nullptr, 0, 0, nullptr, 1, &subpass});
  device.create(vk.CreateFramebuffer, vk.DestroyFramebuffer,
                {VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, pass, 0, nullptr, 1, 1, 1});
  const auto cache =
      device.create(vk.CreatePipelineCache, vk.DestroyPipelineCache, {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO});
  for (const Kind kind : {Kind::compute, Kind::fragment, Kind::all_stages}) {
    const Scene scene(device, kind, cache);
    client::run(device, [&](client::Commands& commands) { scene.record(commands, {}); });
    wrong_results += scene.is_right({}) ? 0 : 1;
  }
}

// Returns whether the allocation was reached.
bool record_and_run(Kind kind, long allocation) {
  const client::Device device(with_all_stages());
  const Scene scene(device, kind);
  client::Commands commands(device);
  commands.begin();
  const VkCommandBuffer buffer = commands;
  const VkSubmitInfo info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &buffer};
  VkResult given = VK_SUCCESS;
  VkResult waited = VK_SUCCESS;
  const bool is_reached = fail_during(allocation, [&] {
    try {
      scene.record(commands, {}, 16);
    } catch (const std::bad_alloc&) {
      given = VK_ERROR_OUT_OF_HOST_MEMORY;  // One of the client's own.
      return;
    }
    given = device.vk.EndCommandBuffer(buffer);
    if (given == VK_SUCCESS) given = device.vk.QueueSubmit(device.queue, 1, &info, VK_NULL_HANDLE);
    if (given == VK_SUCCESS) waited = device.vk.QueueWaitIdle(device.queue);
  });
  const bool is_done = given == VK_SUCCESS && waited == VK_SUCCESS && scene.is_right({});
  const bool is_refused = is_reached && (given == VK_ERROR_OUT_OF_HOST_MEMORY || waited == VK_ERROR_DEVICE_LOST);
  wrong_results += is_done || is_refused ? 0 : 1;
  return is_reached;
}

}  // namespace

// The driver's allocations come here too, and the other forms lead to these.
void* operator new(size_t size_bytes) { return allocate(size_bytes, __STDCPP_DEFAULT_NEW_ALIGNMENT__); }
void* operator new(size_t size_bytes, std::align_val_t alignment) {
  return allocate(size_bytes, std::max(static_cast<size_t>(alignment), sizeof(void*)));
}
void operator delete(void* memory) noexcept { release(memory); }
void operator delete(void* memory, size_t) noexcept { release(memory); }
void operator delete(void* memory, std::align_val_t) noexcept { release(memory); }
void operator delete(void* memory, size_t, std::align_val_t) noexcept { release(memory); }

// Each test first runs without a failure, for what the driver allocates once in a process.

TEST_CASE("each allocation of each creation may fail, and a retry then works and leaks nothing") {
  record_and_run(Kind::all_stages, -1);
  const long before = live_allocations;
  create_everything();
  const long leaked = live_allocations - before;
  CHECK(leaked == 0);
  CHECK(wrong_results == 0);
  CHECK(failures > 200);
}

TEST_CASE("each allocation of recording, submitting and running may fail, and leaks nothing") {
  record_and_run(Kind::all_stages, -1);
  for (const Kind kind : {Kind::compute, Kind::fragment, Kind::all_stages}) {
    const long before = live_allocations;
    long allocation = 0;
    for (const DriverLines quiet; record_and_run(kind, allocation);) ++allocation;
    const long leaked = live_allocations - before;
    CHECK(leaked == 0);
    CHECK(wrong_results == 0);
    CHECK(allocation > 100);
  }
}
