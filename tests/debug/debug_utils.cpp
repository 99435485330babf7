#include "debug/debug_utils.hpp"

#include <cstdio>
#include <span>

namespace {

VkBool32 print(VkDebugUtilsMessageSeverityFlagBitsEXT severity, VkDebugUtilsMessageTypeFlagsEXT,
               const VkDebugUtilsMessengerCallbackDataEXT* data, void*) {
  std::printf("%s %s", severity == VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT ? "error" : "note",
              data->pMessageIdName);
  for (const auto& label : std::span(data->pCmdBufLabels, data->cmdBufLabelCount))
    std::printf(" <%s>", label.pLabelName);
  for (const auto& object : std::span(data->pObjects, data->objectCount))
    std::printf(" [%s]", object.pObjectName ? object.pObjectName : "");
  std::puts("");
  std::fflush(stdout);
  return VK_FALSE;
}

}  // namespace

DebugUtils::DebugUtils(const client::Device& device) : device_(device) {
  const VkDebugUtilsMessengerCreateInfoEXT info{
      .sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CREATE_INFO_EXT,
      .messageSeverity = VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT | VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
      .messageType = VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
      .pfnUserCallback = print};
  client::check(device.vk.CreateDebugUtilsMessengerEXT(device.instance, &info, nullptr, &messenger_));
}

DebugUtils::~DebugUtils() { device_.vk.DestroyDebugUtilsMessengerEXT(device_.instance, messenger_, nullptr); }

void DebugUtils::name(VkObjectType type, const void* handle, const char* text) const {
  const VkDebugUtilsObjectNameInfoEXT info{VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, nullptr, type,
                                           reinterpret_cast<uintptr_t>(handle), text};
  client::check(find<PFN_vkSetDebugUtilsObjectNameEXT>("vkSetDebugUtilsObjectNameEXT")(device_, &info));
}

void DebugUtils::begin_label(VkCommandBuffer commands, const char* text) const {
  const VkDebugUtilsLabelEXT label{VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, nullptr, text};
  find<PFN_vkCmdBeginDebugUtilsLabelEXT>("vkCmdBeginDebugUtilsLabelEXT")(commands, &label);
}

void DebugUtils::end_label(VkCommandBuffer commands) const {
  find<PFN_vkCmdEndDebugUtilsLabelEXT>("vkCmdEndDebugUtilsLabelEXT")(commands);
}
