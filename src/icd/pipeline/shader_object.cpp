#include "icd/pipeline/shader_object.hpp"

#include <algorithm>

#include "debug/records.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/descriptors/descriptor_set_layout.hpp"
#include "icd/device/device.hpp"
#include "icd/failure.hpp"

namespace retriever::icd {
namespace {

ShaderCode read_code(const VkShaderCreateInfoEXT& info) {
  const ir::Stage stage = stage_of(info.stage);
  if (info.codeType == VK_SHADER_CODE_TYPE_SPIRV_EXT) {
    const auto* const words = static_cast<const uint32_t*>(info.pCode);
    return {stage, info.pName, read_specialization(info.pSpecializationInfo), {words, words + info.codeSize / 4}};
  }
  std::optional<ShaderCode> code = ShaderCode::from_binary({static_cast<const std::byte*>(info.pCode), info.codeSize});
  if (code && code->stage == stage) return std::move(*code);
  throw Failure{VK_INCOMPATIBLE_SHADER_BINARY_EXT};
}

Stage translate_object(Device& device, const VkShaderCreateInfoEXT& info, const ShaderCode& code) {
  const PipelineLayout layout(blank<VkPipelineLayoutCreateInfo>(0U, info.setLayoutCount, info.pSetLayouts,
                                                                info.pushConstantRangeCount, info.pPushConstantRanges));
  return translate_stage({device, layout}, code.source());
}

}  // namespace

ShaderEXT::ShaderEXT(Device& device, const VkShaderCreateInfoEXT& info)
    : code(read_code(info)),
      stage(translate_object(device, info, code)),
      compute(code.stage == ir::Stage::compute ? link_compute(device, stage) : nullptr) {
  if (device.inspector) stage.record->object = device.inspector->objects.add(VK_OBJECT_TYPE_SHADER_EXT, this);
}

// The first that fails, and all after it, stay null.
VkResult api::create_shaders(Device& device, uint32_t count, const VkShaderCreateInfoEXT* infos, Callbacks callbacks,
                             VkShaderEXT* handles) {
  std::fill_n(handles, count, VK_NULL_HANDLE);
  for (uint32_t index = 0; index < count; ++index)
    create<ShaderEXT>(device, callbacks, handles + index, device, infos[index]);
  return VK_SUCCESS;
}

void api::destroy_shader(Device& device, ShaderEXT* shader, Callbacks callbacks) {
  if (device.inspector) device.inspector->objects.mark_destroyed(shader);
  destroy(device, shader, callbacks);
}

// Part of a binary is of no use, so none is written.
VkResult api::get_shader_binary_data(Device&, ShaderEXT& shader, size_t* size_bytes, void* data) {
  const std::vector<std::byte> binary = shader.code.binary();
  const bool fits = !data || *size_bytes >= binary.size();
  *size_bytes = fits ? binary.size() : 0;
  if (data && fits) std::ranges::copy(binary, static_cast<std::byte*>(data));
  return fits ? VK_SUCCESS : VK_INCOMPLETE;
}

}  // namespace retriever::icd
