// A Vulkan instance with its first physical device, optionally under the Khronos validation layer.
#pragma once

#include <string_view>
#include <vector>

#include "client/api.hpp"

namespace client {

class Instance {
 public:
  Instance(uint32_t api_version, bool validate, std::vector<const char*> extensions = {});
  Instance(const Instance&) = delete;
  Instance& operator=(const Instance&) = delete;
  ~Instance();

  // Whether the physical device lists this extension.
  bool offers(std::string_view extension) const;
  VkPhysicalDeviceProperties properties(void* chain = nullptr) const;
  VkPhysicalDeviceFeatures features(void* chain = nullptr) const;
  VkFormatProperties format_properties(VkFormat format) const;

  // The warnings and errors that the validation layer has printed in this process.
  static unsigned validation_messages();

  Api vk;
  VkInstance instance = VK_NULL_HANDLE;
  VkPhysicalDevice physical_device = VK_NULL_HANDLE;

 private:
  Instance() = default;

  VkDebugUtilsMessengerEXT messenger_ = VK_NULL_HANDLE;
  std::vector<VkExtensionProperties> offered_;
};

}  // namespace client
