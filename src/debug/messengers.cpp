#include "debug/messengers.hpp"

#include "base/os/stack.hpp"

namespace retriever::debug {

void Messengers::add(const VkDebugUtilsMessengerCreateInfoEXT& messenger) {
  const std::lock_guard lock(mutex_);
  messengers_.push_back(&messenger);
}

void Messengers::remove(const VkDebugUtilsMessengerCreateInfoEXT& messenger) {
  const std::lock_guard lock(mutex_);
  std::erase(messengers_, &messenger);
}

// A callback may call no Vulkan command, so it cannot come back for the lock.
void Messengers::send(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT types,
                      const VkDebugUtilsMessengerCallbackDataEXT& data) const {
  const std::lock_guard lock(mutex_);
  for (const VkDebugUtilsMessengerCreateInfoEXT* messenger : messengers_) {
    if ((messenger->messageSeverity & severity) && (messenger->messageType & types)) {
      os::on_callers_stack([&] { messenger->pfnUserCallback(severity, types, &data, messenger->pUserData); });
    }
  }
}

}  // namespace retriever::debug
