#include "icd/sync/semaphore.hpp"

#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/device/device.hpp"

namespace retriever::icd {

Semaphore::Semaphore(const VkSemaphoreCreateInfo& info) {
  if (auto* type = find_in_chain<VkSemaphoreTypeCreateInfo>(info.pNext)) {
    is_timeline = type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE;
    value = type->initialValue;
  }
}

VkResult api::create_semaphore(Device& device, const VkSemaphoreCreateInfo& info, Callbacks callbacks,
                               VkSemaphore* handle) {
  return create<Semaphore>(device, callbacks, handle, info);
}

void api::destroy_semaphore(Device& device, Semaphore* semaphore, Callbacks callbacks) {
  destroy(device, semaphore, callbacks);
}

VkResult api::get_semaphore_counter_value(Device& device, Semaphore& semaphore, uint64_t* value) {
  const auto read = [&] {
    *value = semaphore.value;
    return true;
  };
  return device.queue.wait(read, 0);
}

VkResult api::signal_semaphore(Device& device, const VkSemaphoreSignalInfo& info) {
  device.queue.signal([&] { Semaphore::from(info.semaphore)->value = info.value; });
  return VK_SUCCESS;
}

VkResult api::wait_semaphores(Device& device, const VkSemaphoreWaitInfo& info, uint64_t timeout_ns) {
  const auto is_reached = [&] {
    uint32_t reached = 0;
    for (uint32_t index = 0; index < info.semaphoreCount; ++index) {
      reached += Semaphore::from(info.pSemaphores[index])->value >= info.pValues[index];
    }
    return reached >= ((info.flags & VK_SEMAPHORE_WAIT_ANY_BIT) ? 1 : info.semaphoreCount);
  };
  return device.queue.wait(is_reached, timeout_ns);
}

void api::get_physical_device_external_semaphore_properties(PhysicalDevice&,
                                                            const VkPhysicalDeviceExternalSemaphoreInfo&,
                                                            VkExternalSemaphoreProperties& properties) {
  properties = {properties.sType, properties.pNext};
}

}  // namespace retriever::icd
