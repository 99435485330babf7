// Shader modules.
#pragma once

#include <string>
#include <vector>

#include "icd/object.hpp"

namespace retriever::icd {

class ShaderModule : public Object<ShaderModule, VkShaderModule> {
 public:
  explicit ShaderModule(const VkShaderModuleCreateInfo& info);

  const std::vector<uint32_t> words;
  std::string debug_name;
};

}  // namespace retriever::icd
