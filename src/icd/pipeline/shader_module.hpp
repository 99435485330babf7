// Shader modules, and the translation of a pipeline's stage.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/hash.hpp"
#include "icd/object.hpp"
#include "spirv/resources/description.hpp"

namespace retriever::ir {
struct Shader;
}

namespace retriever::icd {

class Device;
class PipelineCache;
class PipelineLayout;

class ShaderModule : public Object<ShaderModule, VkShaderModule> {
 public:
  explicit ShaderModule(const VkShaderModuleCreateInfo& info);

  const std::vector<uint32_t> words;
  std::string debug_name;
};

struct StageContext {
  Device& device;
  PipelineCache* cache;
  const PipelineLayout& layout;
  bool may_translate;  // Otherwise a shader that is in no cache throws VK_PIPELINE_COMPILE_REQUIRED.
  bool is_multiview = false;
};

struct Stage {
  Hash key;
  std::shared_ptr<const ir::Shader> shader;
  bool was_in_cache = false;       // In the application's.
  spirv::Description description;  // If the device has an inspector.
};

Stage translate_stage(const StageContext& context, const VkPipelineShaderStageCreateInfo& info);

}  // namespace retriever::icd
