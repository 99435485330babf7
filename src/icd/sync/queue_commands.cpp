// The queue family, and submitting to its queue.
#include <span>

#include "base/error.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/commands/command_buffer.hpp"
#include "icd/output_array.hpp"
#include "icd/sync/queue.hpp"
#include "icd/sync/semaphore.hpp"

namespace retriever::icd {
namespace {

constexpr VkQueueFamilyProperties queue_family{
    .queueFlags = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT,
    .queueCount = 1,
    .timestampValidBits = 64,
    .minImageTransferGranularity = {1, 1, 1},
};

void add_point(std::vector<TimelinePoint>& points, VkSemaphore handle, uint64_t value) {
  Semaphore* semaphore = Semaphore::from(handle);
  if (semaphore->is_timeline) points.push_back({semaphore, value});
}

void add_points(std::vector<TimelinePoint>& points, std::span<const VkSemaphore> handles, const uint64_t* values) {
  for (size_t index = 0; index < handles.size(); ++index) {
    // The values of binary semaphores need not be readable.
    if (values && Semaphore::from(handles[index])->is_timeline) add_point(points, handles[index], values[index]);
  }
}

void add_commands(Submission& submission, VkCommandBuffer handle) {
  const CommandBuffer& commands = *CommandBuffer::from(handle);
  if (commands.result != VK_SUCCESS) fail_invalid("a command buffer whose recording failed cannot be submitted");
  submission.lists.push_back(&commands.list);
}

VkResult submit(Queue& queue, std::list<Submission> submissions, Fence* fence) {
  if (submissions.empty()) submissions.emplace_back();
  submissions.back().fence = fence;
  return queue.submit(std::move(submissions));
}

}  // namespace

void api::get_physical_device_queue_family_properties(PhysicalDevice&, uint32_t* count,
                                                      VkQueueFamilyProperties* families) {
  if (auto* family = OutputArray(count, families).append()) *family = queue_family;
}

void api::get_physical_device_queue_family_properties2(PhysicalDevice&, uint32_t* count,
                                                       VkQueueFamilyProperties2* families) {
  VkQueueFamilyProperties2* family = OutputArray(count, families).append();
  if (!family) return;
  family->queueFamilyProperties = queue_family;
  if (auto* priorities = find_in_chain<VkQueueFamilyGlobalPriorityProperties>(family->pNext)) {
    priorities->priorityCount = 1;
    priorities->priorities[0] = VK_QUEUE_GLOBAL_PRIORITY_MEDIUM;
  }
}

VkResult api::queue_submit2(Queue& queue, uint32_t count, const VkSubmitInfo2* infos, Fence* fence) {
  std::list<Submission> submissions;
  for (const VkSubmitInfo2& info : std::span(infos, count)) {
    Submission& submission = submissions.emplace_back();
    for (const auto& wait : std::span(info.pWaitSemaphoreInfos, info.waitSemaphoreInfoCount)) {
      add_point(submission.waits, wait.semaphore, wait.value);
    }
    for (const auto& commands : std::span(info.pCommandBufferInfos, info.commandBufferInfoCount)) {
      add_commands(submission, commands.commandBuffer);
    }
    for (const auto& signal : std::span(info.pSignalSemaphoreInfos, info.signalSemaphoreInfoCount)) {
      add_point(submission.signals, signal.semaphore, signal.value);
    }
  }
  return submit(queue, std::move(submissions), fence);
}

VkResult api::queue_submit(Queue& queue, uint32_t count, const VkSubmitInfo* infos, Fence* fence) {
  std::list<Submission> submissions;
  for (const VkSubmitInfo& info : std::span(infos, count)) {
    Submission& submission = submissions.emplace_back();
    if (auto* values = find_in_chain<VkTimelineSemaphoreSubmitInfo>(info.pNext)) {
      add_points(submission.waits, {info.pWaitSemaphores, info.waitSemaphoreCount}, values->pWaitSemaphoreValues);
      add_points(submission.signals, {info.pSignalSemaphores, info.signalSemaphoreCount},
                 values->pSignalSemaphoreValues);
    }
    auto* group = find_in_chain<VkDeviceGroupSubmitInfo>(info.pNext);
    for (uint32_t n = 0; n < info.commandBufferCount; ++n) {
      // A mask of 0 names no device here, though in VkCommandBufferSubmitInfo it names all.
      if (group && n < group->commandBufferCount && group->pCommandBufferDeviceMasks[n] == 0) continue;
      add_commands(submission, info.pCommandBuffers[n]);
    }
  }
  return submit(queue, std::move(submissions), fence);
}

VkResult api::queue_wait_idle(Queue& queue) { return queue.wait_idle(); }

}  // namespace retriever::icd
