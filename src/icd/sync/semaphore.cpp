#include "icd/sync/semaphore.hpp"

#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/device/device.hpp"
#include "icd/device/hidden.hpp"
#include "icd/shared_file.hpp"

namespace retriever::icd {
namespace {

constexpr auto opaque = VK_EXTERNAL_SEMAPHORE_HANDLE_TYPE_OPAQUE_FD_BIT;

SharedPayload make_payload(const VkSemaphoreCreateInfo& info) {
  auto* type = find_in_chain<VkSemaphoreTypeCreateInfo>(info.pNext);
  auto* exported = find_in_chain<VkExportSemaphoreCreateInfo>(info.pNext);
  const bool is_timeline = type && type->semaphoreType == VK_SEMAPHORE_TYPE_TIMELINE;
  return std::make_shared<Payload>(is_timeline ? Payload::Kind::timeline : Payload::Kind::binary,
                                   is_timeline ? type->initialValue : 0, exported && (exported->handleTypes & opaque));
}

const Payload& payload_of(VkSemaphore handle) { return *Semaphore::from(handle)->payloads.current(); }

}  // namespace

Semaphore::Semaphore(const VkSemaphoreCreateInfo& info) : payloads(make_payload(info)) {}

TimelinePoint Semaphore::take_wait(uint64_t value) {
  TimelinePoint point{payloads.current(), value};
  payloads.restore();
  return point;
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
    *value = semaphore.payloads.current()->value();
    return true;
  };
  return device.scheduler.wait(read, 0);
}

VkResult api::signal_semaphore(Device& device, const VkSemaphoreSignalInfo& info) {
  device.scheduler.signal([&] { payload_of(info.semaphore).raise_to(info.value); });
  return VK_SUCCESS;
}

VkResult api::wait_semaphores(Device& device, const VkSemaphoreWaitInfo& info, uint64_t timeout_ns) {
  const auto is_reached = [&] {
    uint32_t reached = 0;
    for (uint32_t index = 0; index < info.semaphoreCount; ++index) {
      reached += payload_of(info.pSemaphores[index]).value() >= info.pValues[index];
    }
    return reached >= ((info.flags & VK_SEMAPHORE_WAIT_ANY_BIT) ? 1 : info.semaphoreCount);
  };
  return device.scheduler.wait(is_reached, timeout_ns);
}

VkResult api::get_semaphore_fd(Device& device, const VkSemaphoreGetFdInfoKHR& info, int* descriptor) {
  require_opaque_type(info.handleType == opaque);
  *descriptor = payload_of(info.semaphore).export_file();
  device.scheduler.expect_outside_changes();
  return VK_SUCCESS;
}

VkResult api::import_semaphore_fd(Device& device, const VkImportSemaphoreFdInfoKHR& info) {
  require_opaque_type(info.handleType == opaque);
  Semaphore::from(info.semaphore)->payloads.import_file(info.fd, info.flags & VK_SEMAPHORE_IMPORT_TEMPORARY_BIT);
  device.scheduler.expect_outside_changes();
  return VK_SUCCESS;
}

void api::get_physical_device_external_semaphore_properties(PhysicalDevice&,
                                                            const VkPhysicalDeviceExternalSemaphoreInfo& info,
                                                            VkExternalSemaphoreProperties& properties) {
  properties = {properties.sType, properties.pNext};
  if (info.handleType != opaque || is_hidden("VK_KHR_external_semaphore_fd")) return;
  properties.exportFromImportedHandleTypes = properties.compatibleHandleTypes = opaque;
  properties.externalSemaphoreFeatures =
      VK_EXTERNAL_SEMAPHORE_FEATURE_EXPORTABLE_BIT | VK_EXTERNAL_SEMAPHORE_FEATURE_IMPORTABLE_BIT;
}

}  // namespace retriever::icd
