#include "icd/sync/fence.hpp"

#include <algorithm>

#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/device/device.hpp"
#include "icd/device/hidden.hpp"
#include "icd/shared_file.hpp"

namespace retriever::icd {
namespace {

constexpr auto opaque = VK_EXTERNAL_FENCE_HANDLE_TYPE_OPAQUE_FD_BIT;

SharedPayload make_payload(const VkFenceCreateInfo& info) {
  auto* exported = find_in_chain<VkExportFenceCreateInfo>(info.pNext);
  return std::make_shared<Payload>(Payload::Kind::fence,
                                   info.flags & VK_FENCE_CREATE_SIGNALED_BIT ? Fence::signalled : 0,
                                   exported && (exported->handleTypes & opaque));
}

bool is_signalled(VkFence handle) { return Fence::from(handle)->is_signalled(); }

}  // namespace

Fence::Fence(const VkFenceCreateInfo& info) : payloads(make_payload(info)) {}

VkResult api::create_fence(Device& device, const VkFenceCreateInfo& info, Callbacks callbacks, VkFence* handle) {
  return create<Fence>(device, callbacks, handle, info);
}

void api::destroy_fence(Device& device, Fence* fence, Callbacks callbacks) { destroy(device, fence, callbacks); }

VkResult api::reset_fences(Device& device, uint32_t count, const VkFence* handles) {
  device.scheduler.signal([&] {
    for (VkFence handle : std::span(handles, count)) {
      Fence& fence = *Fence::from(handle);
      fence.payloads.restore();
      fence.payloads.current()->reset();
      fence.queue = nullptr;
    }
  });
  return VK_SUCCESS;
}

VkResult api::get_fence_status(Device& device, Fence& fence) {
  const VkResult result = device.scheduler.wait([&] { return fence.is_signalled(); }, 0);
  return result == VK_TIMEOUT ? VK_NOT_READY : result;
}

VkResult api::wait_for_fences(Device& device, uint32_t count, const VkFence* handles, VkBool32 wait_all,
                              uint64_t timeout_ns) {
  const std::span fences(handles, count);
  if (timeout_ns >= Scheduler::hardly_ending_ns && (wait_all || count == 1)) {
    for (VkFence handle : fences) {
      if (Queue* queue = Fence::from(handle)->queue) queue->help_until([&] { return is_signalled(handle); });
    }
  }
  return device.scheduler.wait([&] { return std::ranges::count_if(fences, is_signalled) >= (wait_all ? count : 1); },
                               timeout_ns);
}

VkResult api::get_fence_fd(Device& device, const VkFenceGetFdInfoKHR& info, int* descriptor) {
  require_opaque_type(info.handleType == opaque);
  *descriptor = Fence::from(info.fence)->payloads.current()->export_file();
  device.scheduler.expect_outside_changes();
  return VK_SUCCESS;
}

VkResult api::import_fence_fd(Device& device, const VkImportFenceFdInfoKHR& info) {
  require_opaque_type(info.handleType == opaque);
  Fence& fence = *Fence::from(info.fence);
  device.scheduler.signal([&] { fence.payloads.import_file(info.fd, info.flags & VK_FENCE_IMPORT_TEMPORARY_BIT); });
  fence.queue = nullptr;
  device.scheduler.expect_outside_changes();
  return VK_SUCCESS;
}

void api::get_physical_device_external_fence_properties(PhysicalDevice&, const VkPhysicalDeviceExternalFenceInfo& info,
                                                        VkExternalFenceProperties& properties) {
  properties = {properties.sType, properties.pNext};
  if (info.handleType != opaque || is_hidden("VK_KHR_external_fence_fd")) return;
  properties.exportFromImportedHandleTypes = properties.compatibleHandleTypes = opaque;
  properties.externalFenceFeatures =
      VK_EXTERNAL_FENCE_FEATURE_EXPORTABLE_BIT | VK_EXTERNAL_FENCE_FEATURE_IMPORTABLE_BIT;
}

}  // namespace retriever::icd
