// Acquiring, presenting and releasing the images of swapchains.
#include <algorithm>

#include "base/error.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/device/device.hpp"
#include "icd/present/swapchain.hpp"
#include "icd/sync/fence.hpp"
#include "icd/sync/semaphore.hpp"

namespace retriever::icd {
namespace {

// Both extensions share one series of ids.
uint64_t present_id(const VkPresentInfoKHR& info, uint32_t n) {
  auto* ids = find_in_chain<VkPresentIdKHR>(info.pNext);
  auto* ids2 = find_in_chain<VkPresentId2KHR>(info.pNext);
  return std::max(ids && ids->pPresentIds ? ids->pPresentIds[n] : 0,
                  ids2 && ids2->pPresentIds ? ids2->pPresentIds[n] : 0);
}

Submission prepare_present(Queue& queue, const VkPresentInfoKHR& info, uint32_t n) {
  if (std::count(info.pSwapchains, info.pSwapchains + n, info.pSwapchains[n]) != 0) {
    fail_invalid("pSwapchains[%u] repeats an earlier swapchain", n);
  }
  auto* regions = find_in_chain<VkPresentRegionsKHR>(info.pNext);
  auto* modes = find_in_chain<VkSwapchainPresentModeInfoKHR>(info.pNext);
  auto* fences = find_in_chain<VkSwapchainPresentFenceInfoKHR>(info.pNext);
  std::span<const VkRectLayerKHR> changed;
  if (regions && regions->pRegions && regions->pRegions[n].pRectangles) {
    changed = {regions->pRegions[n].pRectangles, regions->pRegions[n].rectangleCount};
  }
  SwapchainKHR& swapchain = *SwapchainKHR::from(info.pSwapchains[n]);
  Submission submission = swapchain.prepare_present(info.pImageIndices[n], changed, present_id(info, n),
                                                    modes ? modes->pPresentModes[n] : swapchain.present_mode());
  if (Fence* fence = fences ? Fence::from(fences->pFences[n]) : nullptr)
    submission.signals.push_back(fence->signal_on(queue));
  return submission;
}

}  // namespace

// The image is free on return, so the fence is signalled at once. The semaphore needs nothing, since a wait is only
// for the signals that queues have been given.
VkResult api::acquire_next_image(Device& device, SwapchainKHR& swapchain, uint64_t timeout_ns, Semaphore*, Fence* fence,
                                 uint32_t* index) {
  const VkResult result = swapchain.acquire(timeout_ns, *index);
  if (fence && (result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR)) {
    device.scheduler.signal([&] { fence->payloads.current()->raise_to(Fence::signalled); });
  }
  return result;
}

VkResult api::acquire_next_image2(Device& device, const VkAcquireNextImageInfoKHR& info, uint32_t* index) {
  return acquire_next_image(device, *SwapchainKHR::from(info.swapchain), info.timeout, Semaphore::from(info.semaphore),
                            Fence::from(info.fence), index);
}

VkResult api::queue_present(Queue& queue, const VkPresentInfoKHR& info) {
  std::list<Submission> submissions;
  for (uint32_t n = 0; n < info.swapchainCount; ++n) submissions.push_back(prepare_present(queue, info, n));
  if (submissions.empty()) submissions.emplace_back();
  for (VkSemaphore semaphore : std::span(info.pWaitSemaphores, info.waitSemaphoreCount))
    submissions.front().waits.push_back(Semaphore::from(semaphore)->take_wait());
  const VkResult submitted = queue.submit(std::move(submissions));
  VkResult worst = submitted;
  for (uint32_t n = 0; n < info.swapchainCount; ++n) {
    SwapchainKHR& swapchain = *SwapchainKHR::from(info.pSwapchains[n]);
    swapchain.mark_presented(queue, info.pImageIndices[n]);
    const VkResult result = submitted == VK_SUCCESS ? swapchain.finish_present() : submitted;
    if (info.pResults) info.pResults[n] = result;
    if (worst == VK_SUCCESS || result < 0) worst = result;
  }
  return worst;
}

VkResult api::release_swapchain_images(Device&, const VkReleaseSwapchainImagesInfoKHR& info) {
  for (const uint32_t index : std::span(info.pImageIndices, info.imageIndexCount)) {
    SwapchainKHR::from(info.swapchain)->release(index);
  }
  return VK_SUCCESS;
}

VkResult api::wait_for_present(Device&, SwapchainKHR& swapchain, uint64_t present_id, uint64_t timeout_ns) {
  return swapchain.wait_for_present(present_id, timeout_ns);
}

VkResult api::wait_for_present2(Device&, SwapchainKHR& swapchain, const VkPresentWait2InfoKHR& info) {
  return swapchain.wait_for_present(info.presentId, info.timeout);
}

// The metadata is a hint for fitting colours to a display, and may not change their space or their encoding. Every
// surface is sRGB, which is shown as it is.
void api::set_hdr_metadata(Device&, uint32_t, const VkSwapchainKHR*, const VkHdrMetadataEXT*) {}

}  // namespace retriever::icd
