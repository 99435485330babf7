#include "client/shader_objects.hpp"

#include <algorithm>

namespace client {
namespace {

std::vector<VkShaderCreateInfoEXT> describe_shaders(const ShaderSources& sources, bool linked) {
  const size_t count = sources.stages.size();
  std::vector<VkShaderCreateInfoEXT> infos;
  for (size_t at = 0; at < count; ++at) {
    infos.push_back({.sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
                     .flags = linked && count > 1 ? VkShaderCreateFlagsEXT{VK_SHADER_CREATE_LINK_STAGE_BIT_EXT} : 0,
                     .stage = sources.stages[at].stage,
                     .nextStage = at + 1 < count ? VkShaderStageFlags(sources.stages[at + 1].stage) : 0,
                     .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
                     .codeSize = sources.code[at].size_bytes(),
                     .pCode = sources.code[at].data(),
                     .pName = sources.stages[at].pName,
                     .setLayoutCount = uint32_t(sources.set_layouts.size()),
                     .pSetLayouts = sources.set_layouts.data(),
                     .pushConstantRangeCount = 1,
                     .pPushConstantRanges = &push_constant_range,
                     .pSpecializationInfo = sources.stages[at].pSpecializationInfo});
  }
  return infos;
}

std::vector<Owned<VkShaderEXT>> create_shaders(const Device& device, std::span<const VkShaderCreateInfoEXT> infos) {
  std::vector<VkShaderEXT> handles(infos.size());
  const VkResult result =
      device.vk.CreateShadersEXT(device, uint32_t(infos.size()), infos.data(), nullptr, handles.data());
  // Some of the shaders may exist even after a failure.
  std::vector<Owned<VkShaderEXT>> shaders;
  for (VkShaderEXT handle : handles) shaders.emplace_back(device, handle, device.vk.DestroyShaderEXT);
  // An incompatible binary has a success code.
  if (result != VK_SUCCESS) throw Error(result, "vkCreateShadersEXT");
  return shaders;
}

Owned<VkShaderEXT> recreate_from_binary(const Device& device, VkShaderEXT shader, VkShaderCreateInfoEXT info) {
  static_assert(__STDCPP_DEFAULT_NEW_ALIGNMENT__ >= 16, "a binary must be aligned to 16 bytes");
  check(device.vk.GetShaderBinaryDataEXT(device, shader, &info.codeSize, nullptr), "vkGetShaderBinaryDataEXT");
  std::vector<std::byte> binary(info.codeSize);
  check(device.vk.GetShaderBinaryDataEXT(device, shader, &info.codeSize, binary.data()), "vkGetShaderBinaryDataEXT");
  info.codeType = VK_SHADER_CODE_TYPE_BINARY_EXT;
  info.pCode = binary.data();
  return std::move(create_shaders(device, {&info, 1})[0]);
}

std::vector<VkShaderStageFlagBits> graphics_stages(const VkPhysicalDeviceFeatures& features) {
  std::vector stages{VK_SHADER_STAGE_VERTEX_BIT, VK_SHADER_STAGE_FRAGMENT_BIT};
  if (features.geometryShader) stages.push_back(VK_SHADER_STAGE_GEOMETRY_BIT);
  if (features.tessellationShader) {
    stages.push_back(VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT);
    stages.push_back(VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT);
  }
  return stages;
}

}  // namespace

ShaderObjects::ShaderObjects(const Device& device, Construction construction, const ShaderSources& sources,
                             const VkGraphicsPipelineCreateInfo* graphics)
    : vk_(device.vk) {
  if (!device.has_enabled(VK_EXT_SHADER_OBJECT_EXTENSION_NAME)) {
    throw Unsupported("the device was made without " VK_EXT_SHADER_OBJECT_EXTENSION_NAME);
  }
  if (graphics && graphics->renderPass) throw std::logic_error("shader objects draw only in dynamic rendering");
  const std::vector infos = describe_shaders(sources, construction == Construction::linked_shader_objects);
  shaders_ = create_shaders(device, infos);
  if (construction == Construction::shader_binaries) {
    for (size_t at = 0; at < infos.size(); ++at) shaders_[at] = recreate_from_binary(device, shaders_[at], infos[at]);
  }
  bound_stages_ = graphics ? graphics_stages(device.enabled_features) : std::vector{VK_SHADER_STAGE_COMPUTE_BIT};
  for (const VkShaderStageFlagBits stage : bound_stages_) {
    const auto found = std::ranges::find(infos, stage, &VkShaderCreateInfoEXT::stage);
    bound_shaders_.push_back(found == infos.end() ? VK_NULL_HANDLE : VkShaderEXT{shaders_[found - infos.begin()]});
  }
  if (graphics) state_ = state_commands(device, *graphics);
}

void ShaderObjects::bind(VkCommandBuffer commands) const {
  vk_.CmdBindShadersEXT(commands, uint32_t(bound_stages_.size()), bound_stages_.data(), bound_shaders_.data());
  for (const StateCommand& command : state_) command(commands);
}

}  // namespace client
