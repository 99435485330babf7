// The shader objects of one program, which are bound together with the state that a pipeline would have held.
#pragma once

#include "client/pipeline.hpp"
#include "client/state_commands.hpp"

namespace client {

struct ShaderSources {
  // In the order in which they run. Their modules are not used.
  std::span<const VkPipelineShaderStageCreateInfo> stages;
  std::span<const Spirv> code;
  std::span<const VkDescriptorSetLayout> set_layouts;
};

class ShaderObjects {
 public:
  // `graphics` is null for a compute shader.
  ShaderObjects(const Device& device, Construction construction, const ShaderSources& sources,
                const VkGraphicsPipelineCreateInfo* graphics);

  // Also unbinds the graphics stages that the program lacks.
  void bind(VkCommandBuffer commands) const;

 private:
  const Api& vk_;
  std::vector<Owned<VkShaderEXT>> shaders_;
  std::vector<VkShaderStageFlagBits> bound_stages_;
  std::vector<VkShaderEXT> bound_shaders_;
  std::vector<StateCommand> state_;
};

}  // namespace client
