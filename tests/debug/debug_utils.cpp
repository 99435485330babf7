#include "debug/debug_utils.hpp"

#include <cstdio>
#include <span>

namespace {

VkDebugUtilsLabelEXT label_of(const char* text) { return {VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, nullptr, text}; }

}  // namespace

VkBool32 DebugUtils::receive(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT,
                             const VkDebugUtilsMessengerCallbackDataEXT* data, void* self) {
  Message message{severity == VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT, data->pMessageIdName, data->pMessage};
  for (const auto& label : std::span(data->pCmdBufLabels, data->cmdBufLabelCount))
    message.names += std::string(" <") + label.pLabelName + ">";
  for (const auto& object : std::span(data->pObjects, data->objectCount))
    message.names += std::string(" [") + (object.pObjectName ? object.pObjectName : "") + "]";
  auto& utils = *static_cast<DebugUtils*>(self);
  if (utils.prints_) {
    std::printf("%s %s%s\n", message.is_error ? "error" : "note", message.id.c_str(), message.names.c_str());
    std::fflush(stdout);
  }
  utils.messages.push_back(std::move(message));
  return VK_FALSE;
}

DebugUtils::DebugUtils(const client::Device& device, bool prints) : device_(device), prints_(prints) {
  const VkDebugUtilsMessengerCreateInfoEXT info{
      .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
      .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
      .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
      .pfnUserCallback = receive,
      .pUserData = this};
  client::check(device.vk.CreateDebugUtilsMessengerEXT(device.instance, &info, nullptr, &messenger_));
}

DebugUtils::~DebugUtils() { device_.vk.DestroyDebugUtilsMessengerEXT(device_.instance, messenger_, nullptr); }

void DebugUtils::name(VkObjectType type, const void* handle, const char* text) const {
  const VkDebugUtilsObjectNameInfoEXT info{VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, nullptr, type,
                                           reinterpret_cast<uintptr_t>(handle), text};
  client::check(find<PFN_vkSetDebugUtilsObjectNameEXT>("vkSetDebugUtilsObjectNameEXT")(device_, &info));
}

void DebugUtils::begin_label(VkCommandBuffer commands, const char* text) const {
  const VkDebugUtilsLabelEXT label = label_of(text);
  find<PFN_vkCmdBeginDebugUtilsLabelEXT>("vkCmdBeginDebugUtilsLabelEXT")(commands, &label);
}

void DebugUtils::end_label(VkCommandBuffer commands) const {
  find<PFN_vkCmdEndDebugUtilsLabelEXT>("vkCmdEndDebugUtilsLabelEXT")(commands);
}

void DebugUtils::insert_label(VkCommandBuffer commands, const char* text) const {
  const VkDebugUtilsLabelEXT label = label_of(text);
  find<PFN_vkCmdInsertDebugUtilsLabelEXT>("vkCmdInsertDebugUtilsLabelEXT")(commands, &label);
}

void DebugUtils::begin_queue_label(const char* text) const {
  const VkDebugUtilsLabelEXT label = label_of(text);
  find<PFN_vkQueueBeginDebugUtilsLabelEXT>("vkQueueBeginDebugUtilsLabelEXT")(device_.queue, &label);
}

void DebugUtils::end_queue_label() const {
  find<PFN_vkQueueEndDebugUtilsLabelEXT>("vkQueueEndDebugUtilsLabelEXT")(device_.queue);
}
