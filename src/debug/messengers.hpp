// The debug messengers of an instance.
#pragma once

#include <vulkan/vulkan_core.h>

#include <mutex>
#include <vector>

namespace retriever::debug {

// Any thread may call these.
class Messengers {
 public:
  // `messenger` lives until it is removed.
  void add(const VkDebugUtilsMessengerCreateInfoEXT& messenger);
  void remove(const VkDebugUtilsMessengerCreateInfoEXT& messenger);
  void send(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
            const VkDebugUtilsMessengerCallbackDataEXT& data) const;

 private:
  mutable std::mutex mutex_;
  std::vector<const VkDebugUtilsMessengerCreateInfoEXT*> messengers_;
};

}  // namespace retriever::debug
