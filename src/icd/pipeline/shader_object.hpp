// Shader objects. Linked and unlinked ones are alike: the stages that are bound are linked at the next draw.
#pragma once

#include "icd/object.hpp"
#include "icd/pipeline/shader_binary.hpp"
#include "icd/pipeline/stage.hpp"

namespace retriever::icd {

class ShaderEXT : public Object<ShaderEXT, VkShaderEXT> {
 public:
  ShaderEXT(Device& device, const VkShaderCreateInfoEXT& info);

  const ShaderCode code;
  const Stage stage;
  const std::shared_ptr<const exec::ComputeProgram> compute;  // Of a compute shader.
};

}  // namespace retriever::icd
