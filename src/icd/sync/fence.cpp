#include "icd/sync/fence.hpp"

#include <algorithm>

#include "icd/api.hpp"
#include "icd/device/device.hpp"

namespace retriever::icd {

VkResult api::create_fence(Device& device, const VkFenceCreateInfo& info, Callbacks callbacks, VkFence* handle) {
  return create<Fence>(device, callbacks, handle, info);
}

void api::destroy_fence(Device& device, Fence* fence, Callbacks callbacks) { destroy(device, fence, callbacks); }

VkResult api::reset_fences(Device& device, uint32_t count, const VkFence* handles) {
  device.queue.signal([&] {
    for (VkFence handle : std::span(handles, count)) Fence::from(handle)->signalled = false;
  });
  return VK_SUCCESS;
}

VkResult api::get_fence_status(Device& device, Fence& fence) {
  const VkResult result = device.queue.wait([&] { return fence.signalled; }, 0);
  return result == VK_TIMEOUT ? VK_NOT_READY : result;
}

VkResult api::wait_for_fences(Device& device, uint32_t count, const VkFence* handles, VkBool32 wait_all,
                              uint64_t timeout_ns) {
  const auto is_reached = [&] {
    const auto signalled = std::count_if(handles, handles + count, [](VkFence h) { return Fence::from(h)->signalled; });
    return signalled >= (wait_all ? count : 1);
  };
  return device.queue.wait_for_work(is_reached, timeout_ns);
}

void api::get_physical_device_external_fence_properties(PhysicalDevice&, const VkPhysicalDeviceExternalFenceInfo&,
                                                        VkExternalFenceProperties& properties) {
  properties = {properties.sType, properties.pNext};
}

}  // namespace retriever::icd
