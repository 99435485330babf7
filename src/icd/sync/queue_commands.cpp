// Submitting to a queue.
#include <span>

#include "base/error.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/commands/command_buffer.hpp"
#include "icd/sync/fence.hpp"
#include "icd/sync/queue.hpp"
#include "icd/sync/semaphore.hpp"

namespace retriever::icd {
namespace {

// The values of binary semaphores need not be readable.
uint64_t value_at(const uint64_t* values, const VkSemaphore* handles, uint32_t index) {
  return values && Semaphore::from(handles[index])->is_timeline() ? values[index] : 0;
}

void add_commands(Submission& submission, VkCommandBuffer handle) {
  const CommandBuffer& commands = *CommandBuffer::from(handle);
  if (commands.result != VK_SUCCESS) fail_invalid("a command buffer whose recording failed cannot be submitted");
  submission.lists.push_back(&commands.list);
}

VkResult submit(Queue& queue, std::list<Submission> submissions, Fence* fence) {
  if (submissions.empty()) submissions.emplace_back();
  if (fence) submissions.back().signals.push_back(fence->signal_on(queue));
  return queue.submit(std::move(submissions));
}

}  // namespace

VkResult api::queue_submit2(Queue& queue, uint32_t count, const VkSubmitInfo2* infos, Fence* fence) {
  std::list<Submission> submissions;
  for (const VkSubmitInfo2& info : std::span(infos, count)) {
    Submission& submission = submissions.emplace_back();
    for (const auto& wait : std::span(info.pWaitSemaphoreInfos, info.waitSemaphoreInfoCount)) {
      submission.waits.push_back(Semaphore::from(wait.semaphore)->take_wait(wait.value));
    }
    for (const auto& commands : std::span(info.pCommandBufferInfos, info.commandBufferInfoCount)) {
      add_commands(submission, commands.commandBuffer);
    }
    for (const auto& signal : std::span(info.pSignalSemaphoreInfos, info.signalSemaphoreInfoCount)) {
      submission.signals.push_back({Semaphore::from(signal.semaphore)->payloads.current(), signal.value});
    }
  }
  return submit(queue, std::move(submissions), fence);
}

VkResult api::queue_submit(Queue& queue, uint32_t count, const VkSubmitInfo* infos, Fence* fence) {
  std::list<Submission> submissions;
  for (const VkSubmitInfo& info : std::span(infos, count)) {
    Submission& submission = submissions.emplace_back();
    auto* values = find_in_chain<VkTimelineSemaphoreSubmitInfo>(info.pNext);
    for (uint32_t n = 0; n < info.waitSemaphoreCount; ++n) {
      const uint64_t value = value_at(values ? values->pWaitSemaphoreValues : nullptr, info.pWaitSemaphores, n);
      submission.waits.push_back(Semaphore::from(info.pWaitSemaphores[n])->take_wait(value));
    }
    for (uint32_t n = 0; n < info.signalSemaphoreCount; ++n) {
      const uint64_t value = value_at(values ? values->pSignalSemaphoreValues : nullptr, info.pSignalSemaphores, n);
      submission.signals.push_back({Semaphore::from(info.pSignalSemaphores[n])->payloads.current(), value});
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
