// VK_EXT_debug_utils: messengers, and the names and labels that the checks and the trace show.
#include <cstring>

#include "debug/inspector.hpp"
#include "icd/api.hpp"
#include "icd/commands/command_buffer.hpp"
#include "icd/device/device.hpp"
#include "icd/device/instance.hpp"
#include "icd/pipeline/pipeline.hpp"
#include "icd/pipeline/shader_module.hpp"
#include "icd/pipeline/shader_object.hpp"

namespace retriever::icd {

class DebugUtilsMessengerEXT : public Object<DebugUtilsMessengerEXT, VkDebugUtilsMessengerEXT> {
 public:
  DebugUtilsMessengerEXT(debug::Messengers& messengers, const VkDebugUtilsMessengerCreateInfoEXT& info)
      : messengers_(messengers), info_(info) {
    messengers_.add(info_);
  }
  ~DebugUtilsMessengerEXT() { messengers_.remove(info_); }

 private:
  debug::Messengers& messengers_;
  const VkDebugUtilsMessengerCreateInfoEXT info_;
};

VkResult api::create_debug_utils_messenger(Instance& instance, const VkDebugUtilsMessengerCreateInfoEXT& info,
                                           Callbacks callbacks, VkDebugUtilsMessengerEXT* handle) {
  return create<DebugUtilsMessengerEXT>(instance, callbacks, handle, instance.messengers, info);
}

void api::destroy_debug_utils_messenger(Instance& instance, DebugUtilsMessengerEXT* messenger, Callbacks callbacks) {
  destroy(instance, messenger, callbacks);
}

void api::submit_debug_utils_message(Instance& instance, VkDebugUtilsMessageSeverityFlagBitsEXT severity,
                                     VkDebugUtilsMessageTypeFlagsEXT types,
                                     const VkDebugUtilsMessengerCallbackDataEXT& data) {
  instance.messengers.send(severity, types, data);
}

namespace {

void name_shaders(ShaderNames& names, const Pipeline& pipeline, const char* name) {
  for (const Stage& stage : pipeline.stages) {
    if (stage.shader) names.add(*stage.shader, "pipeline", name);
  }
}

}  // namespace

VkResult api::set_debug_utils_object_name(Device& device, const VkDebugUtilsObjectNameInfoEXT& info) {
  if (info.objectHandle != 0 && info.objectType == VK_OBJECT_TYPE_PIPELINE)
    name_shaders(device.shader_names, *reinterpret_cast<Pipeline*>(info.objectHandle), info.pObjectName);
  if (info.objectHandle != 0 && info.objectType == VK_OBJECT_TYPE_SHADER_EXT)
    device.shader_names.add(*reinterpret_cast<ShaderEXT*>(info.objectHandle)->stage.shader, "shader", info.pObjectName);
  if (info.objectHandle != 0 && info.objectType == VK_OBJECT_TYPE_SHADER_MODULE)
    reinterpret_cast<ShaderModule*>(info.objectHandle)->debug_name = info.pObjectName ? info.pObjectName : "";
  const auto record = device.inspector ? device.inspector->objects.find(info.objectHandle) : nullptr;
  if (record && record->type == info.objectType) record->set_name(info.pObjectName);
  return VK_SUCCESS;
}

void api::cmd_begin_debug_utils_label(CommandBuffer& commands, const VkDebugUtilsLabelEXT& label) {
  if (!commands.checks) return;
  const char* text = label.pLabelName ? label.pLabelName : "";
  commands.list.add(exec::Label{commands.list.arena().copy(std::span(text, std::strlen(text) + 1)).data()});
}

void api::cmd_end_debug_utils_label(CommandBuffer& commands) {
  if (commands.checks) commands.list.add(exec::Label{});
}

// These are for tools that show a timeline. No message uses them.
VkResult api::set_debug_utils_object_tag(Device&, const VkDebugUtilsObjectTagInfoEXT&) { return VK_SUCCESS; }
void api::cmd_insert_debug_utils_label(CommandBuffer&, const VkDebugUtilsLabelEXT&) {}
void api::queue_begin_debug_utils_label(Queue&, const VkDebugUtilsLabelEXT&) {}
void api::queue_end_debug_utils_label(Queue&) {}
void api::queue_insert_debug_utils_label(Queue&, const VkDebugUtilsLabelEXT&) {}

}  // namespace retriever::icd
