#include "icd/present/swapchain.hpp"

#include "base/error.hpp"
#include "debug/inspector.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/device/device.hpp"
#include "icd/device/limits.hpp"
#include "icd/failure.hpp"
#include "icd/output_array.hpp"
#include "icd/present/surface.hpp"

namespace retriever::icd {
namespace {

// Any image can be viewed in a compatible format, so a mutable one needs nothing more.
VkImageCreateInfo describe_images(const VkSwapchainCreateInfoKHR& info) {
  const auto [width, height] = info.imageExtent;
  if (width == 0 || height == 0 || width > max_image_size || height > max_image_size) {
    fail_invalid("imageExtent is %ux%u, and each side must be from 1 to %u", width, height, max_image_size);
  }
  if (info.imageArrayLayers != 1) fail_invalid("imageArrayLayers is %u, and must be 1", info.imageArrayLayers);
  if (info.minImageCount == 0 || info.minImageCount > wsi::max_image_count) {
    fail_invalid("minImageCount is %u, and must be from 1 to %u", info.minImageCount, wsi::max_image_count);
  }
  return {.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
          .imageType = VK_IMAGE_TYPE_2D,
          .format = info.imageFormat,
          .extent = {width, height, 1},
          .mipLevels = 1,
          .arrayLayers = 1,
          .samples = VK_SAMPLE_COUNT_1_BIT,
          .usage = info.imageUsage};
}

wsi::ImageDescription describe_for_output(const VkSwapchainCreateInfoKHR& info, const texture::Image& image) {
  return {.count = info.minImageCount,
          .format = info.imageFormat,
          .extent = info.imageExtent,
          .row_pitch_bytes = static_cast<uint32_t>(image.subresource_layout({VK_IMAGE_ASPECT_COLOR_BIT}).rowPitch),
          .size_bytes = image.size_bytes(),
          .is_opaque = info.compositeAlpha == VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR};
}

DeviceMemory allocate(Device& device, VkDeviceSize size_bytes, std::byte* given) {
  const auto import =
      blank<VkImportMemoryHostPointerInfoEXT>(VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT, given);
  return {{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, given ? &import : nullptr, size_bytes}, device.allocated_bytes};
}

}  // namespace

SwapchainKHR::Slot::Slot(Device& device, const VkImageCreateInfo& info, std::byte* given_memory)
    : image(info),
      memory(allocate(device, image.texels.size_bytes(), given_memory)),
      inspector(device.inspector.get()) {
  image.texels.bind(memory.address());
  image.is_bound = true;
  if (!inspector) return;
  inspector->objects.add(VK_OBJECT_TYPE_IMAGE, image.handle());
  inspector->objects.add(VK_OBJECT_TYPE_DEVICE_MEMORY, memory.handle(), memory.address(), image.texels.size_bytes());
  inspector->objects.bind_image(image.handle(), memory.handle());
}

SwapchainKHR::Slot::~Slot() {
  if (!inspector) return;
  inspector->objects.mark_destroyed(image.handle());
  inspector->objects.mark_destroyed(memory.handle());
}

SwapchainKHR::SwapchainKHR(Device& device, const VkSwapchainCreateInfoKHR& info, const VkImageCreateInfo& image_info)
    : scheduler_(device.scheduler),
      output_(wsi::make_output(*SurfaceKHR::from(info.surface), describe_for_output(info, texture::Image(image_info)),
                               info.oldSwapchain ? from(info.oldSwapchain)->output_.get() : nullptr)),
      present_mode_(info.presentMode) {
  if (!output_) throw Failure{VK_ERROR_SURFACE_LOST_KHR};
  for (uint32_t index = 0; index < info.minImageCount; ++index)
    slots_.emplace_back(device, image_info, output_->image_memory(index));
}

// An application cannot tell when a present has ended, unless it has enabled the extensions for that.
SwapchainKHR::~SwapchainKHR() { wait_for_presents(); }

VkResult SwapchainKHR::wait_until(FunctionRef<bool()> is_reached, uint64_t timeout_ns) {
  if (Queue* queue = last_queue_; queue && timeout_ns >= Scheduler::hardly_ending_ns) queue->help_until(is_reached);
  return scheduler_.wait(is_reached, timeout_ns);
}

VkResult SwapchainKHR::wait_for_presents() {
  return wait_until([this] { return shown_count_->value() == present_count_; }, Scheduler::forever);
}

SwapchainKHR::Slot& SwapchainKHR::slot(uint32_t index) {
  if (index >= image_count()) fail_invalid("there is no image %u in a swapchain of %u", index, image_count());
  return slots_[index];
}

SwapchainKHR::Slot& SwapchainKHR::acquired_slot(uint32_t index) {
  if (!slot(index).is_acquired) fail_invalid("image %u of the swapchain is not acquired", index);
  return slots_[index];
}

// Another thread may be waiting for a present that will now never be made.
VkResult SwapchainKHR::announce_loss() {
  scheduler_.signal([] {});
  return status();
}

VkResult SwapchainKHR::acquire(uint64_t timeout_ns, uint32_t& index) {
  if (is_retired_) return VK_ERROR_OUT_OF_DATE_KHR;
  const VkResult too_early = timeout_ns == 0 ? VK_NOT_READY : VK_TIMEOUT;
  const auto deadline = wsi::Deadline::after(timeout_ns);
  output_->update_status(deadline);
  if (status() < 0) return announce_loss();
  wsi::ImageSet candidates;
  for (uint32_t n = 0; n < image_count(); ++n) candidates[n] = !slots_[n].is_acquired;
  if (candidates.none()) {
    if (timeout_ns == Scheduler::forever)
      fail_invalid("all %u images are acquired, so the wait cannot end", image_count());
    return too_early;
  }
  const wsi::ImageSet released = output_->wait_for_release(candidates, deadline);
  const VkResult surface_status = status();
  if (surface_status < 0) return announce_loss();
  if (released.none()) return too_early;
  // Images take turns, so their order does not depend on the queue's speed.
  uint32_t chosen = next_index_;
  while (!released[chosen]) chosen = (chosen + 1) % image_count();
  Slot& next = slots_[chosen];
  const VkResult result =
      wait_until([&] { return shown_count_->value() >= next.last_present; }, deadline.remaining_ns());
  if (result != VK_SUCCESS) return result == VK_TIMEOUT ? too_early : result;
  next.is_acquired = true;
  index = chosen;
  next_index_ = (chosen + 1) % image_count();
  return surface_status;
}

Submission SwapchainKHR::prepare_present(uint32_t index, std::span<const VkRectLayerKHR> changed, uint64_t present_id,
                                         VkPresentModeKHR mode) {
  Slot& presented = acquired_slot(index);
  presented.frame = {.index = index,
                     .image = presented.image.texels.surface(VK_IMAGE_ASPECT_COLOR_BIT, 0),
                     .changed = {changed.begin(), changed.end()},
                     .mode = mode,
                     .id = present_id};
  presented.showing.reset();
  presented.showing.add_action([this, &presented](exec::Executor&) { output_->present(presented.frame); });
  // The present before may be on another queue.
  Submission submission{.waits = {{shown_count_, present_count_}},
                        .lists = {&presented.showing},
                        .signals = {{shown_count_, present_count_ + 1}}};
  if (present_id != 0) submission.signals.push_back({shown_id_, present_id});
  return submission;
}

void SwapchainKHR::mark_presented(Queue& queue, uint32_t index) {
  last_queue_ = &queue;
  slots_[index].is_acquired = false;
  slots_[index].last_present = ++present_count_;
  present_mode_ = slots_[index].frame.mode;
}

VkResult SwapchainKHR::finish_present() {
  const VkResult result = output_->presents_before_return() ? wait_for_presents() : VK_SUCCESS;
  return result == VK_SUCCESS ? status() : result;
}

VkResult SwapchainKHR::wait_for_present(uint64_t present_id, uint64_t timeout_ns) {
  const auto deadline = wsi::Deadline::after(timeout_ns);
  const VkResult result = wait_until([&] { return shown_id_->value() >= present_id || status() < 0; }, timeout_ns);
  if (result != VK_SUCCESS) return result;
  return output_->wait_for_effect(present_id, deadline) || status() < 0 ? status() : VK_TIMEOUT;
}

VkResult api::create_swapchain(Device& device, const VkSwapchainCreateInfoKHR& info, Callbacks callbacks,
                               VkSwapchainKHR* handle) {
  if (info.oldSwapchain) SwapchainKHR::from(info.oldSwapchain)->retire();
  return create<SwapchainKHR>(device, callbacks, handle, device, info, describe_images(info));
}

void api::destroy_swapchain(Device& device, SwapchainKHR* swapchain, Callbacks callbacks) {
  destroy(device, swapchain, callbacks);
}

VkResult api::get_swapchain_images(Device&, SwapchainKHR& swapchain, uint32_t* count, VkImage* images) {
  OutputArray output(count, images);
  for (uint32_t index = 0; index < swapchain.image_count(); ++index) {
    if (VkImage* image = output.append()) *image = swapchain.image(index);
  }
  return output.result();
}

}  // namespace retriever::icd
