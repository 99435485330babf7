#include "client/device.hpp"

#include <algorithm>

#include "client/extensions.hpp"

namespace client {
namespace {

std::vector<VkQueueFamilyProperties> families_of(const Instance& instance) {
  std::vector<VkQueueFamilyProperties> families(16);
  auto count = uint32_t(families.size());
  instance.vk.GetPhysicalDeviceQueueFamilyProperties(instance.physical_device, &count, families.data());
  families.resize(count);
  return families;
}

uint32_t find_graphics_family(const Instance& instance) {
  const std::vector<VkQueueFamilyProperties> families = families_of(instance);
  for (uint32_t family = 0; family < families.size(); ++family) {
    if (families[family].queueFlags & VK_QUEUE_GRAPHICS_BIT) return family;
  }
  throw Unsupported("the device has no graphics queue");
}

std::vector<VkDeviceQueueCreateInfo> choose_queues(const Device& device, bool all) {
  static constexpr float priorities[16]{};
  const std::vector<VkQueueFamilyProperties> families = families_of(device);
  std::vector<VkDeviceQueueCreateInfo> queues;
  for (uint32_t family = 0; family < families.size(); ++family) {
    if (!all && family != device.queue_family) continue;
    const uint32_t count = all ? std::min<uint32_t>(families[family].queueCount, std::size(priorities)) : 1;
    queues.push_back({VK_STRUCTURE_TYPE_DEVICE_QUEUE_CREATE_INFO, nullptr, 0, family, count, priorities});
  }
  return queues;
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

  const std::vector<VkDeviceQueueCreateInfo> queues = choose_queues(*this, options.all_queues);
  const VkDeviceCreateInfo info{.sType = VK_STRUCTURE_TYPE_DEVICE_CREATE_INFO,
                                .pNext = extensions.chain_features(*this, options.next),
                                .queueCreateInfoCount = uint32_t(queues.size()),
                                .pQueueCreateInfos = queues.data(),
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
