#include <thread>

#include "icd/support/fixture.hpp"

using namespace api_test;

namespace {

constexpr uint64_t a_moment_ns = 5'000'000;

class Timeline {
 public:
  Timeline() {
    const VkSemaphoreTypeCreateInfo type{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr,
                                         VK_SEMAPHORE_TYPE_TIMELINE};
    semaphore_ = device().create(vk().CreateSemaphore, vk().DestroySemaphore,
                                 VkSemaphoreCreateInfo{VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &type});
  }

  // An empty submission that waits for one value and signals the next.
  void submit_step(uint64_t from, VkFence fence = VK_NULL_HANDLE) const {
    const uint64_t to = from + 1;
    const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    const VkTimelineSemaphoreSubmitInfo values{
        VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO, nullptr, 1, &from, 1, &to};
    const VkSubmitInfo info{VK_STRUCTURE_TYPE_SUBMIT_INFO, &values, 1, semaphore_.address(), &stage, 0, nullptr, 1,
                            semaphore_.address()};
    client::check(vk().QueueSubmit(device().queue, 1, &info, fence));
  }

  void signal(uint64_t value) const {
    const VkSemaphoreSignalInfo info{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, semaphore_, value};
    client::check(vk().SignalSemaphore(device(), &info));
  }

  VkResult wait(uint64_t value, uint64_t timeout_ns) const {
    const VkSemaphoreWaitInfo info{VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO, nullptr, 0, 1, semaphore_.address(), &value};
    return vk().WaitSemaphores(device(), &info, timeout_ns);
  }

  uint64_t value() const {
    uint64_t value = 0;
    client::check(vk().GetSemaphoreCounterValue(device(), semaphore_, &value));
    return value;
  }

 private:
  client::Owned<VkSemaphore> semaphore_;
};

}  // namespace

TEST_CASE("a wait for all fences times out where a wait for any returns", "[synchronization]") {
  const auto signalled = make_fence(VK_FENCE_CREATE_SIGNALED_BIT);
  const auto unsignalled = make_fence();
  const VkFence both[] = {unsignalled, signalled};
  CHECK(vk().WaitForFences(device(), 2, both, VK_TRUE, 0) == VK_TIMEOUT);
  CHECK(vk().WaitForFences(device(), 2, both, VK_TRUE, a_moment_ns) == VK_TIMEOUT);
  CHECK(vk().WaitForFences(device(), 2, both, VK_FALSE, forever) == VK_SUCCESS);
  vk().ResetFences(device(), 1, signalled.address());
  CHECK(vk().GetFenceStatus(device(), signalled) == VK_NOT_READY);
}

TEST_CASE("a submission runs although nobody waits for it", "[synchronization]") {
  const auto fence = make_fence();
  client::check(vk().QueueSubmit(device().queue, 0, nullptr, fence));
  while (vk().GetFenceStatus(device(), fence) == VK_NOT_READY) std::this_thread::yield();
  CHECK(vk().GetFenceStatus(device(), fence) == VK_SUCCESS);
}

TEST_CASE("a timeline wait may come before its signal, and holds back later submissions", "[synchronization]") {
  const Timeline timeline;
  const client::Buffer buffer(device(), 4);
  const auto fence = make_fence();
  client::Commands commands(device());
  commands.begin();
  vk().CmdFillBuffer(commands, buffer, 0, 4, 9);
  timeline.submit_step(5);
  submit(commands, fence);

  timeline.signal(4);
  CHECK(timeline.wait(6, a_moment_ns) == VK_TIMEOUT);
  CHECK(words_of(buffer) == Words{0});
  const std::jthread signaller([&] { timeline.signal(5); });
  CHECK(vk().WaitForFences(device(), 1, fence.address(), VK_TRUE, forever) == VK_SUCCESS);
  CHECK(timeline.value() == 6);
  CHECK(words_of(buffer) == Words{9});
}

TEST_CASE("the host and the queue take turns on a timeline without losing a signal", "[synchronization]") {
  constexpr uint64_t turns = 2000;
  const Timeline timeline;
  const std::jthread host([&] {
    for (uint64_t turn = 0; turn < turns; ++turn) {
      timeline.wait(2 * turn, forever);
      timeline.signal(2 * turn + 1);
    }
  });
  for (uint64_t turn = 0; turn < turns; ++turn) {
    timeline.submit_step(2 * turn + 1);
    if (turn % 3 == 0) client::check(vk().QueueWaitIdle(device().queue));
  }
  client::check(vk().DeviceWaitIdle(device()));
  CHECK(timeline.value() == 2 * turns);
}

TEST_CASE("commands set, wait for and reset events in their order", "[synchronization]") {
  const VkEventCreateInfo info{VK_STRUCTURE_TYPE_EVENT_CREATE_INFO};
  const auto first = device().create(vk().CreateEvent, vk().DestroyEvent, info);
  const auto second = device().create(vk().CreateEvent, vk().DestroyEvent, info);
  vk().SetEvent(device(), first);
  CHECK(vk().GetEventStatus(device(), second) == VK_EVENT_RESET);
  client::run(device(), [&](client::Commands& commands) {
    constexpr VkPipelineStageFlags all = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
    vk().CmdWaitEvents(commands, 1, first.address(), VK_PIPELINE_STAGE_HOST_BIT, all, 0, nullptr, 0, nullptr, 0,
                       nullptr);
    vk().CmdSetEvent(commands, second, all);
    vk().CmdResetEvent(commands, first, all);
  });
  CHECK(vk().GetEventStatus(device(), first) == VK_EVENT_RESET);
  CHECK(vk().GetEventStatus(device(), second) == VK_EVENT_SET);
}

TEST_CASE("a command buffer that is submitted with a device mask of 0 does not run", "[synchronization]") {
  const client::Buffer buffer(device(), 8);
  client::Commands first(device());
  client::Commands second(device());
  for (client::Commands* commands : {&first, &second}) {
    commands->begin();
    vk().CmdFillBuffer(*commands, buffer, commands == &first ? 0 : 4, 4, 7);
    client::check(vk().EndCommandBuffer(*commands));
  }
  const VkCommandBuffer buffers[] = {first, second};
  const uint32_t masks[] = {0, 1};
  const VkDeviceGroupSubmitInfo group{
      .sType = VK_STRUCTURE_TYPE_DEVICE_GROUP_SUBMIT_INFO, .commandBufferCount = 2, .pCommandBufferDeviceMasks = masks};
  const VkSubmitInfo info{
      .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .pNext = &group, .commandBufferCount = 2, .pCommandBuffers = buffers};
  client::check(vk().QueueSubmit(device().queue, 1, &info, VK_NULL_HANDLE));
  client::check(vk().QueueWaitIdle(device().queue));
  CHECK(words_of(buffer) == Words{0, 7});
}
