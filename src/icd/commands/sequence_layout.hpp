// How an application lays out the sequences of device-generated commands, and the shaders that they may bind.
#pragma once

#include <vector>

#include "icd/descriptors/descriptor_set_layout.hpp"

namespace retriever::icd {

class IndirectCommandsLayoutEXT : public Object<IndirectCommandsLayoutEXT, VkIndirectCommandsLayoutEXT> {
 public:
  explicit IndirectCommandsLayoutEXT(const VkIndirectCommandsLayoutCreateInfoEXT& info);

  // Only the members of its type have a meaning.
  struct Token {
    VkIndirectCommandsTokenTypeEXT type;
    uint32_t offset_bytes;
    VkPushConstantRange pushed{};
    uint32_t vertex_binding = 0;
    bool has_dxgi_format = false;
    VkShaderStageFlags shader_stages = 0;  // None where it binds a pipeline.
  };

  const uint32_t stride_bytes;
  std::vector<Token> tokens;
  // The application's may be destroyed. Only the checks read it, for its push constants.
  PipelineLayout push_layout;
};

class IndirectExecutionSetEXT : public Object<IndirectExecutionSetEXT, VkIndirectExecutionSetEXT> {
 public:
  explicit IndirectExecutionSetEXT(const VkIndirectExecutionSetCreateInfoEXT& info);

  // One of these is empty. An entry that was never written is null.
  std::vector<VkPipeline> pipelines;
  std::vector<VkShaderEXT> shaders;
};

}  // namespace retriever::icd
