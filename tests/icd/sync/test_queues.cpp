// Several queues of one device.
#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <thread>

#include "client/descriptors.hpp"
#include "float_extremes.comp.h"
#include "icd/support/devices.hpp"
#include "icd/support/queues.hpp"
#include "icd/support/random.hpp"

using namespace support;

namespace {

constexpr uint64_t a_moment_ns = 5'000'000;

const client::Device& gpu() { return desktop_device(); }
const client::Api& vk() { return gpu().vk; }

}  // namespace

TEST_CASE("there are two queues for everything, one for compute and one for transfers", "[queues]") {
  VkQueueFamilyProperties families[8];
  uint32_t count = std::size(families);
  vk().GetPhysicalDeviceQueueFamilyProperties(gpu().physical_device, &count, families);
  REQUIRE(count == 3);
  CHECK(families[0].queueFlags == (VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT));
  CHECK(families[0].queueCount == 2);
  CHECK(families[1].queueFlags == (VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT));
  CHECK(families[2].queueFlags == VK_QUEUE_TRANSFER_BIT);
}

TEST_CASE("a queue that waits for a semaphore or an event stalls no other", "[queues]") {
  const auto timeline = make_semaphore(gpu(), VK_SEMAPHORE_TYPE_TIMELINE);
  const auto event = gpu().create(vk().CreateEvent, vk().DestroyEvent, {VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
  Lane held(gpu(), 0, 0);
  Lane blocked(gpu(), 0, 1);
  Lane free(gpu(), 2, 0);
  held.submit({{timeline, 1}}, {}, {});
  blocked.submit({},
                 [&](VkCommandBuffer commands) {
                   vk().CmdWaitEvents(commands, 1, event.address(), VK_PIPELINE_STAGE_HOST_BIT,
                                      VK_PIPELINE_STAGE_TRANSFER_BIT, 0, nullptr, 0, nullptr, 0, nullptr);
                 },
                 {});
  const client::Buffer buffer(gpu(), 8 << 20);
  free.submit({}, [&](VkCommandBuffer commands) { vk().CmdFillBuffer(commands, buffer, 0, VK_WHOLE_SIZE, 7); }, {});
  CHECK(free.wait() == VK_SUCCESS);
  CHECK(buffer.as<uint32_t>().back() == 7);
  CHECK(held.wait(a_moment_ns) == VK_TIMEOUT);
  CHECK(blocked.wait(a_moment_ns) == VK_TIMEOUT);

  free.submit({}, {}, {{timeline, 1}});
  CHECK(held.wait() == VK_SUCCESS);
  vk().SetEvent(gpu(), event);
  CHECK(vk().DeviceWaitIdle(gpu()) == VK_SUCCESS);
}

TEST_CASE("one binary semaphore hands work from queue to queue, in the order of its waits", "[queues]") {
  constexpr uint32_t steps = 300;
  const auto gate = make_semaphore(gpu(), VK_SEMAPHORE_TYPE_TIMELINE);
  const auto baton = make_semaphore(gpu(), VK_SEMAPHORE_TYPE_BINARY);
  const client::Buffer words(gpu(), (steps + 1) * sizeof(uint32_t));
  words.as<uint32_t>()[0] = 42;
  Lane lanes[] = {{gpu(), 0, 0}, {gpu(), 0, 1}, {gpu(), 1, 0}, {gpu(), 2, 0}};
  lanes[0].submit({{gate, 1}}, {}, {{baton}});
  lanes[1].submit({}, {}, {{gate, 1}});
  Random random(1);
  for (uint64_t step = 0; step < steps; ++step) {
    const VkBufferCopy copy{step * 4, step * 4 + 4, 4};
    lanes[random.below(4)].submit(
        {{baton}}, [&](VkCommandBuffer commands) { vk().CmdCopyBuffer(commands, words, words, 1, &copy); }, {{baton}});
  }
  CHECK(vk().DeviceWaitIdle(gpu()) == VK_SUCCESS);
  CHECK(std::ranges::count(words.as<uint32_t>(), 42) == steps + 1);
}

TEST_CASE("queues that dispatch at the same time share the workers and the routines", "[queues]") {
  std::array<int, 3> right_counts{};
  const auto work = [&](uint32_t number) {
    const client::Buffer buffer(gpu(), 8);
    const client::Descriptors descriptors(gpu(), {client::storage_buffer(buffer)});
    const auto pipeline = client::Pipeline::compute(gpu(), {shaders::float_extremes_comp, {}, {descriptors.layout()}});
    Lane lane(gpu(), number / 2, number % 2);
    for (int round = 0; round < 20; ++round) {
      std::ranges::fill(buffer.as<float>(), 0.0F);
      lane.submit({},
                  [&](VkCommandBuffer commands) {
                    VkDescriptorSet set = descriptors;
                    vk().CmdBindPipeline(commands, pipeline.bind_point(), pipeline);
                    vk().CmdBindDescriptorSets(commands, pipeline.bind_point(), pipeline.layout(), 0, 1, &set, 0,
                                               nullptr);
                    vk().CmdDispatch(commands, 200, 1, 1);
                  },
                  {});
      if (lane.wait() == VK_SUCCESS && std::ranges::equal(buffer.as<float>(), std::array{-400.5F, 598.5F}))
        ++right_counts[number];
    }
  };
  {
    const std::jthread threads[] = {std::jthread(work, 0), std::jthread(work, 1), std::jthread(work, 2)};
  }
  CHECK(right_counts == std::array{20, 20, 20});
}
