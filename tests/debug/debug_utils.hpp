// VK_EXT_debug_utils for a client device: names, labels, and a messenger that keeps what it gets.
#pragma once

#include <string>

#include "client/device.hpp"

inline client::DeviceOptions with_debug_utils(client::DeviceOptions options) {
  options.instance_extensions.push_back(VK_EXT_DEBUG_UTILS_EXTENSION_NAME);
  return options;
}

class DebugUtils {
 public:
  struct Message {
    bool is_error;
    std::string id;
    std::string text;
    std::string names;  // As in: <label> [object].
  };

  // With `prints`, each message is also a line on stdout.
  explicit DebugUtils(const client::Device& device, bool prints = false);
  DebugUtils(const DebugUtils&) = delete;
  DebugUtils& operator=(const DebugUtils&) = delete;
  ~DebugUtils();

  void name(VkObjectType type, const void* handle, const char* text) const;
  void begin_label(VkCommandBuffer commands, const char* text) const;
  void insert_label(VkCommandBuffer commands, const char* text) const;
  void end_label(VkCommandBuffer commands) const;
  void begin_queue_label(const char* text) const;
  void end_queue_label() const;

  std::vector<Message> messages;

 private:
  static VkBool32 receive(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                          const VkDebugUtilsMessengerCallbackDataEXT* data, void* self);

  template <class Command>
  Command find(const char* name) const {
    return reinterpret_cast<Command>(device_.vk.GetDeviceProcAddr(device_, name));
  }

  const client::Device& device_;
  const bool prints_;
  VkDebugUtilsMessengerEXT messenger_ = VK_NULL_HANDLE;
};
