#include "icd/device/device.hpp"

#include "base/log.hpp"
#include "debug/inspector.hpp"
#include "debug/trace/trace_file.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/device/instance.hpp"
#include "icd/failure.hpp"
#include "icd/sync/queue_families.hpp"

namespace retriever::icd {
namespace {

void check_queues(const VkDeviceCreateInfo& info) {
  const auto families = queue_families();
  for (const VkDeviceQueueCreateInfo& queues : std::span(info.pQueueCreateInfos, info.queueCreateInfoCount)) {
    const uint32_t family = queues.queueFamilyIndex;
    const uint32_t offered = family < families.size() ? families[family].queueCount : 0;
    if (queues.queueCount <= offered) continue;
    log_line("%u queues of family %u are asked for, but there are %u", queues.queueCount, family, offered);
    throw Failure{VK_ERROR_INITIALIZATION_FAILED};
  }
}

// A priority is a hint, unless the application has enabled the query that lists the supported ones.
void check_priorities(const VkDeviceCreateInfo& info) {
  auto* query = find_in_chain<VkPhysicalDeviceGlobalPriorityQueryFeatures>(info.pNext);
  auto* core = find_in_chain<VkPhysicalDeviceVulkan14Features>(info.pNext);
  if (!(query && query->globalPriorityQuery) && !(core && core->globalPriorityQuery)) return;
  for (const VkDeviceQueueCreateInfo& queue : std::span(info.pQueueCreateInfos, info.queueCreateInfoCount)) {
    auto* priority = find_in_chain<VkDeviceQueueGlobalPriorityCreateInfo>(queue.pNext);
    if (!priority || priority->globalPriority == VK_QUEUE_GLOBAL_PRIORITY_MEDIUM) continue;
    log_line("the only global queue priority is VK_QUEUE_GLOBAL_PRIORITY_MEDIUM");
    throw Failure{VK_ERROR_INITIALIZATION_FAILED};
  }
}

}  // namespace

Device::Device(const Instance& owner, const VkDeviceCreateInfo& info, const Allocator& own_allocator)
    : instance(owner),
      allocator(own_allocator),
      enabled_extensions(
          enable_extensions(ExtensionKind::device, {info.ppEnabledExtensionNames, info.enabledExtensionCount})),
      session(settings()) {
  check_features(info);
  check_queues(info);
  check_priorities(info);
  if (!debug::Inspector::is_wanted(settings())) return;
  inspector = std::make_shared<debug::Inspector>(owner.messengers, enabled_names(info));
  debug::open_trace();
}

VkResult api::create_device(PhysicalDevice& physical_device, const VkDeviceCreateInfo& info, Callbacks callbacks,
                            VkDevice* handle) {
  const Instance& instance = physical_device.instance;
  const Allocator allocator(callbacks, instance.allocator);
  *handle = allocator.make<Device>(VK_SYSTEM_ALLOCATION_SCOPE_DEVICE, instance, info, allocator)->handle();
  return VK_SUCCESS;
}

void api::destroy_device(Device* device, Callbacks callbacks) {
  if (device) destroy(*device, device, callbacks);
}

void api::get_device_queue(Device& device, uint32_t family, uint32_t index, VkQueue* handle) {
  Queue* const queue = device.scheduler.find_queue(family, index);
  *handle = queue ? queue->handle() : VK_NULL_HANDLE;
}

void api::get_device_queue2(Device& device, const VkDeviceQueueInfo2& info, VkQueue* handle) {
  *handle = VK_NULL_HANDLE;
  if (info.flags == 0) get_device_queue(device, info.queueFamilyIndex, info.queueIndex, handle);
}

VkResult api::device_wait_idle(Device& device) { return device.scheduler.wait_idle(); }

}  // namespace retriever::icd
