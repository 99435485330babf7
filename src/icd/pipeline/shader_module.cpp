#include "icd/pipeline/shader_module.hpp"

#include "icd/api.hpp"
#include "icd/device/device.hpp"

namespace retriever::icd {

ShaderModule::ShaderModule(const VkShaderModuleCreateInfo& info)
    : words(info.pCode, info.pCode + info.codeSize / sizeof(uint32_t)) {}

VkResult api::create_shader_module(Device& device, const VkShaderModuleCreateInfo& info, Callbacks callbacks,
                                   VkShaderModule* handle) {
  return create<ShaderModule>(device, callbacks, handle, info);
}

void api::destroy_shader_module(Device& device, ShaderModule* module, Callbacks callbacks) {
  destroy(device, module, callbacks);
}

}  // namespace retriever::icd
