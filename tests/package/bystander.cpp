// Looks at every physical device, as a program does before it chooses one, and uses none.
// Prints the devices' names, and the process's status and memory map.
#include <cstdio>
#include <fstream>
#include <iostream>

#include "client/instance.hpp"

namespace {

void look_at(const client::Api& vk, VkPhysicalDevice device) {
  VkPhysicalDeviceProperties2 properties{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2};
  vk.GetPhysicalDeviceProperties2(device, &properties);
  VkPhysicalDeviceFeatures2 features{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2};
  vk.GetPhysicalDeviceFeatures2(device, &features);
  VkPhysicalDeviceMemoryProperties memory{};
  vk.GetPhysicalDeviceMemoryProperties(device, &memory);
  uint32_t count = 0;
  vk.GetPhysicalDeviceQueueFamilyProperties(device, &count, nullptr);
  client::check(vk.EnumerateDeviceExtensionProperties(device, nullptr, &count, nullptr));
  std::vector<VkExtensionProperties> extensions(count);
  client::check(vk.EnumerateDeviceExtensionProperties(device, nullptr, &count, extensions.data()));
  std::cout << "device " << properties.properties.deviceName << '\n';
}

}  // namespace

int main() try {
  const client::Instance instance(VK_API_VERSION_1_1, false);
  uint32_t count = 0;
  client::check(instance.vk.EnumeratePhysicalDevices(instance.instance, &count, nullptr));
  std::vector<VkPhysicalDevice> devices(count);
  client::check(instance.vk.EnumeratePhysicalDevices(instance.instance, &count, devices.data()));
  for (VkPhysicalDevice device : devices) look_at(instance.vk, device);
  std::cout << std::ifstream("/proc/self/status").rdbuf() << std::ifstream("/proc/self/maps").rdbuf();
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "bystander: %s\n", error.what());
  return 1;
}
