#include "icd/device/instance.hpp"

#include <algorithm>

#include "base/log.hpp"
#include "base/os/processor.hpp"
#include "icd/api.hpp"
#include "icd/device/advertised.hpp"
#include "icd/device/identity.hpp"
#include "icd/output_array.hpp"

namespace retriever::icd {

Instance::Instance(const VkInstanceCreateInfo& info, const Allocator& own_allocator)
    : allocator(own_allocator),
      requested_version(
          std::clamp(info.pApplicationInfo ? info.pApplicationInfo->apiVersion : 0, VK_API_VERSION_1_0, api_version)),
      enabled_extensions(
          enable_extensions(ExtensionKind::instance, {info.ppEnabledExtensionNames, info.enabledExtensionCount})) {}

VkResult api::create_instance(const VkInstanceCreateInfo& info, Callbacks callbacks, VkInstance* handle) {
  if (const char* missing = os::host_processor().missing_feature(Isa::sse4)) {
    log_line("this processor lacks %s, which the driver needs", missing);
    return VK_ERROR_INCOMPATIBLE_DRIVER;
  }
  advise_engine(info.pApplicationInfo);
  const Allocator allocator(callbacks, {});
  *handle = allocator.make<Instance>(VK_SYSTEM_ALLOCATION_SCOPE_INSTANCE, info, allocator)->handle();
  return VK_SUCCESS;
}

void api::destroy_instance(Instance* instance, Callbacks callbacks) {
  if (instance) destroy(*instance, instance, callbacks);
}

VkResult api::enumerate_physical_devices(Instance& instance, uint32_t* count, VkPhysicalDevice* handles) {
  OutputArray output(count, handles);
  if (VkPhysicalDevice* handle = output.append()) *handle = instance.physical_device.handle();
  return output.result();
}

VkResult api::enumerate_physical_device_groups(Instance& instance, uint32_t* count,
                                               VkPhysicalDeviceGroupProperties* groups) {
  OutputArray output(count, groups);
  if (VkPhysicalDeviceGroupProperties* group = output.append()) {
    *group = {group->sType, group->pNext, 1, {instance.physical_device.handle()}, VK_FALSE};
  }
  return output.result();
}

VkResult api::get_physical_device_tool_properties(PhysicalDevice&, uint32_t* count,
                                                  VkPhysicalDeviceToolProperties* tools) {
  return OutputArray(count, tools).result();
}

}  // namespace retriever::icd
