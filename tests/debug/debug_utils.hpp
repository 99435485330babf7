// VK_EXT_debug_utils for a client device: names, labels, and a messenger that prints to stdout.
#pragma once

#include "client/device.hpp"

class DebugUtils {
 public:
  explicit DebugUtils(const client::Device& device);
  DebugUtils(const DebugUtils&) = delete;
  DebugUtils& operator=(const DebugUtils&) = delete;
  ~DebugUtils();

  void name(VkObjectType type, const void* handle, const char* text) const;
  void begin_label(VkCommandBuffer commands, const char* text) const;
  void end_label(VkCommandBuffer commands) const;

 private:
  template <class Command>
  Command find(const char* name) const {
    return reinterpret_cast<Command>(device_.vk.GetDeviceProcAddr(device_, name));
  }

  const client::Device& device_;
  VkDebugUtilsMessengerEXT messenger_ = VK_NULL_HANDLE;
};
