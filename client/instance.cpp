#include "client/instance.hpp"

#include <atomic>
#include <cstdio>

namespace client {
namespace {

std::atomic<unsigned> message_count;

VKAPI_ATTR VkBool32 VKAPI_CALL print_message(VkDebugUtilsMessageSeverityFlagBitsEXT, VkDebugUtilsMessageTypeFlagsEXT,
                                             const VkDebugUtilsMessengerCallbackDataEXT* data, void*) {
  ++message_count;
  std::fprintf(stderr, "%s\n", data->pMessage);
  return VK_FALSE;
}

constexpr VkDebugUtilsMessengerCreateInfoEXT messenger_info{
    .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
    .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_WARNING_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
    .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_TYPE_PERFORMANCE_BIT_EXT,
    .pfnUserCallback = print_message};

}  // namespace

// Delegating makes the destructor run when the body throws.
Instance::Instance(uint32_t api_version, bool validate, std::vector<const char*> extensions) : Instance() {
  const char* layer = "VK_LAYER_KHRONOS_validation";
  if (validate) extensions.push_back(VK_EXT_DEBUG_UTILS_EXTENSION_NAME);
  const VkApplicationInfo application{.sType = VK_STRUCTURE_TYPE_APPLICATION_INFO, .apiVersion = api_version};
  const VkInstanceCreateInfo info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO,
                                  .pApplicationInfo = &application,
                                  .enabledLayerCount = validate,
                                  .ppEnabledLayerNames = &layer,
                                  .enabledExtensionCount = uint32_t(extensions.size()),
                                  .ppEnabledExtensionNames = extensions.data()};
  const auto create = reinterpret_cast<PFN_vkCreateInstance>(loader()(nullptr, "vkCreateInstance"));
  check(create(&info, nullptr, &instance), "vkCreateInstance");
  vk.load(instance);
  if (validate) check(vk.CreateDebugUtilsMessengerEXT(instance, &messenger_info, nullptr, &messenger_));

  uint32_t count = 1;
  check(vk.EnumeratePhysicalDevices(instance, &count, &physical_device), "vkEnumeratePhysicalDevices");
  if (count == 0) throw std::runtime_error("the Vulkan loader found no device");
  check(vk.EnumerateDeviceExtensionProperties(physical_device, nullptr, &count, nullptr));
  offered_.resize(count);
  check(vk.EnumerateDeviceExtensionProperties(physical_device, nullptr, &count, offered_.data()));
}

Instance::~Instance() {
  if (messenger_) vk.DestroyDebugUtilsMessengerEXT(instance, messenger_, nullptr);
  if (vk.DestroyInstance) vk.DestroyInstance(instance, nullptr);
}

bool Instance::offers(std::string_view extension) const {
  for (const VkExtensionProperties& offered : offered_) {
    if (extension == offered.extensionName) return true;
  }
  return false;
}

VkPhysicalDeviceProperties Instance::properties(void* chain) const {
  VkPhysicalDeviceProperties2 all{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PROPERTIES_2, .pNext = chain};
  vk.GetPhysicalDeviceProperties2(physical_device, &all);
  return all.properties;
}

VkPhysicalDeviceFeatures Instance::features(void* chain) const {
  VkPhysicalDeviceFeatures2 all{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2, .pNext = chain};
  vk.GetPhysicalDeviceFeatures2(physical_device, &all);
  return all.features;
}

VkFormatProperties Instance::format_properties(VkFormat format) const {
  VkFormatProperties properties{};
  vk.GetPhysicalDeviceFormatProperties(physical_device, format, &properties);
  return properties;
}

unsigned Instance::validation_messages() { return message_count; }

}  // namespace client
