#include <cstdlib>
#include <new>

#include "icd/support/fixture.hpp"

using namespace api_test;

namespace {

// How many more of this thread's allocations succeed before one fails; negative for all of them.
thread_local long allocations_left = -1;

struct Counted {
  static void* allocate(void* self, size_t size_bytes, size_t alignment, VkSystemAllocationScope) {
    auto& counted = *static_cast<Counted*>(self);
    if (counted.left-- == 0) return nullptr;
    ++counted.live;
    return std::aligned_alloc(alignment, (size_bytes + alignment - 1) / alignment * alignment);
  }
  static void* reallocate(void*, void*, size_t, size_t, VkSystemAllocationScope) { return nullptr; }
  static void release(void* self, void* memory) {
    static_cast<Counted*>(self)->live -= memory != nullptr;
    std::free(memory);
  }

  int left = -1;
  int live = 0;
  VkAllocationCallbacks callbacks{this, allocate, reallocate, release};
};

long fail_at = -1;
bool has_failed = false;

// Counts down to `fail_at` only inside the command, so that the client's own allocations are spared.
template <auto member, class... Arguments>
VkResult failing(Arguments... arguments) {
  const auto command = vk().*member;
  allocations_left = fail_at;
  const VkResult result = command(arguments...);
  has_failed = has_failed || (fail_at >= 0 && allocations_left < 0);
  fail_at = std::exchange(allocations_left, -1);
  return result;
}

}  // namespace

// The driver's allocations come here too.
void* operator new(size_t size_bytes) {
  if (allocations_left >= 0 && allocations_left-- == 0) throw std::bad_alloc();
  if (void* memory = std::malloc(size_bytes ? size_bytes : 1)) return memory;
  throw std::bad_alloc();
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, size_t) noexcept { std::free(memory); }

TEST_CASE("a pool's objects come from its callbacks, and a failure leaves none of them", "[allocation]") {
  Counted counted;
  const VkCommandPoolCreateInfo pool_info{VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO};
  VkCommandPool pool = VK_NULL_HANDLE;
  counted.left = 0;
  CHECK(vk().CreateCommandPool(device(), &pool_info, &counted.callbacks, &pool) == VK_ERROR_OUT_OF_HOST_MEMORY);
  REQUIRE(vk().CreateCommandPool(device(), &pool_info, &counted.callbacks, &pool) == VK_SUCCESS);
  const int live_in_pool = counted.live;

  const VkCommandBufferAllocateInfo info{VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO, nullptr, pool,
                                         VK_COMMAND_BUFFER_LEVEL_PRIMARY, 3};
  std::vector<VkCommandBuffer> buffers(3);
  counted.left = 2;
  CHECK(vk().AllocateCommandBuffers(device(), &info, buffers.data()) == VK_ERROR_OUT_OF_HOST_MEMORY);
  CHECK(buffers == std::vector<VkCommandBuffer>(3));
  CHECK(counted.live == live_in_pool);
  CHECK(vk().AllocateCommandBuffers(device(), &info, buffers.data()) == VK_SUCCESS);
  CHECK(counted.live > live_in_pool);
  vk().DestroyCommandPool(device(), pool, &counted.callbacks);
  CHECK(counted.live == 0);
}

TEST_CASE("each allocation of creating a pipeline or running a draw may fail", "[allocation]") {
  using client::Api;
  for (long allocation = 0;; allocation += 1 + allocation / 50) {
    client::Device own;
    own.vk.CreateGraphicsPipelines = failing<&Api::CreateGraphicsPipelines>;
    own.vk.CreateShaderModule = failing<&Api::CreateShaderModule>;
    own.vk.CreatePipelineLayout = failing<&Api::CreatePipelineLayout>;
    own.vk.QueueSubmit = failing<&Api::QueueSubmit>;
    own.vk.WaitForFences = failing<&Api::WaitForFences>;
    const client::Image image(own, {.format = VK_FORMAT_R32_SFLOAT});
    fail_at = allocation;
    has_failed = false;
    try {
      const client::Pipeline pipeline = client::Pipeline::graphics(own, constant_pipeline());
      client::run(own, [&](client::Commands& commands) {
        commands.begin_rendering({.colors = {&image}});
        commands.bind(pipeline);
        commands.push(4.0F);
        commands.draw(3);
        commands.end_rendering();
      });
      fail_at = -1;
      REQUIRE(image.read<float>() == std::vector{4.0F});
    } catch (const client::Error& error) {
      REQUIRE(has_failed);
      REQUIRE((error.result == VK_ERROR_OUT_OF_HOST_MEMORY || error.result == VK_ERROR_DEVICE_LOST));
      if (error.result == VK_ERROR_DEVICE_LOST) REQUIRE(own.vk.DeviceWaitIdle(own) == VK_ERROR_DEVICE_LOST);
    }
    if (has_failed) continue;
    CHECK(allocation > 10);
    break;
  }
}

TEST_CASE("a huge allocation is refused, and a resource must fit in its memory", "[allocation]") {
  VkMemoryAllocateInfo info{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, nullptr, ~VkDeviceSize{0}};
  VkDeviceMemory refused = VK_NULL_HANDLE;
  CHECK(vk().AllocateMemory(device(), &info, nullptr, &refused) == VK_ERROR_OUT_OF_DEVICE_MEMORY);

  info.allocationSize = 128;
  const auto memory = device().create(vk().AllocateMemory, vk().FreeMemory, info);
  const auto buffer = device().create(
      vk().CreateBuffer, vk().DestroyBuffer,
      VkBufferCreateInfo{VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, 65, VK_BUFFER_USAGE_TRANSFER_DST_BIT});
  CHECK(vk().BindBufferMemory(device(), buffer, memory, 64) == VK_ERROR_UNKNOWN);
  CHECK(vk().BindBufferMemory(device(), buffer, memory, 0) == VK_SUCCESS);
}
