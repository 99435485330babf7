#include "client/device.hpp"

#include <algorithm>

#include "client/extensions.hpp"

namespace client {
namespace {

uint32_t find_graphics_family(const Instance& instance) {
  VkQueueFamilyProperties families[16];
  uint32_t count = std::size(families);
  instance.vk.GetPhysicalDeviceQueueFamilyProperties(instance.physical_device, &count, families);
  for (uint32_t family = 0; family < count; ++family) {
    if (families[family].queueFlags & VK_QUEUE_GRAPHICS_BIT) return family;
  }
  throw Unsupported("the device has no graphics queue");
}

Extensions choose_extensions(const Instance& instance, const DeviceOptions& options) {
  Extensions extensions;
  extensions.add(instance, VK_KHR_DYNAMIC_RENDERING_EXTENSION_NAME);
  for (const char* name : options.extensions) extensions.add(instance, name);
  for (const char* name : options.optional_extensions) {
    if (instance.offers(name)) extensions.add(instance, name);
  }
  if (options.divisor) {
    const char* older_name = VK_EXT_VERTEX_ATTRIBUTE_DIVISOR_EXTENSION_NAME;
    extensions.add(instance, instance.offers(older_name) ? older_name : VK_KHR_VERTEX_ATTRIBUTE_DIVISOR_EXTENSION_NAME);
  }
  return extensions;
}

}  // namespace

Device::Device(const DeviceOptions& options)
    : Instance(options.api_version, options.validate, options.instance_extensions),
      queue_family(find_graphics_family(*this)) {
  Extensions extensions = choose_extensions(*this, options);
  enabled_extensions_.assign(extensions.names().begin(), extensions.names().end());
  enabled_features = options.all_features ? features() : options.features;
  // robustBufferAccess2 is valid only together with robustBufferAccess.
  if (extensions.has(VK_EXT_ROBUSTNESS_2_EXTENSION_NAME)) enabled_features.robustBufferAccess = VK_TRUE;

  const float priority = 1;
  const VkDeviceQueueCreateInfo queue_info{.sType = VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO,
                                           .queueFamilyIndex = queue_family,
                                           .queueCount = 1,
                                           .pQueuePriorities = &priority};
  const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                .pNext = extensions.chain_features(*this, options.next),
                                .queueCreateInfoCount = 1,
                                .pQueueCreateInfos = &queue_info,
                                .enabledExtensionCount = uint32_t(extensions.names().size()),
                                .ppEnabledExtensionNames = extensions.names().data(),
                                .pEnabledFeatures = &enabled_features};
  const VkResult result = vk.CreateDevice(physical_device, &info, nullptr, &device_);
  if (result == VK_ERROR_FEATURE_NOT_PRESENT) throw Unsupported("the device lacks a feature that was asked for");
  check(result, "vkCreateDevice");
  vk.load(device_);
  vk.GetDeviceQueue(device_, queue_family, 0, &queue);
}

Device::~Device() {
  vk.DeviceWaitIdle(device_);
  vk.DestroyDevice(device_, nullptr);
}

bool Device::has_enabled(std::string_view extension) const {
  return std::ranges::find(enabled_extensions_, extension) != enabled_extensions_.end();
}

Owned<VkDeviceMemory> Device::allocate(const VkMemoryRequirements& requirements, VkMemoryPropertyFlags properties,
                                       const void* next) const {
  VkPhysicalDeviceMemoryProperties memory{};
  vk.GetPhysicalDeviceMemoryProperties(physical_device, &memory);
  for (uint32_t type = 0; type < memory.memoryTypeCount; ++type) {
    if (!(requirements.memoryTypeBits >> type & 1)) continue;
    if ((memory.memoryTypes[type].propertyFlags & properties) != properties) continue;
    const VkMemoryAllocateInfo info{VK_STRUCTURE_TYPE_MEMORY_ALLOCATE_INFO, next, requirements.size, type};
    return create(vk.AllocateMemory, vk.FreeMemory, info, "vkAllocateMemory");
  }
  throw Unsupported("the device has no suitable memory type");
}

}  // namespace client
