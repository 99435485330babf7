// Each stage is translated alone, and a set of them is linked into a program. Pipelines, libraries and shader objects
// all go this way.
#pragma once

#include <vulkan/vulkan_core.h>

#include <memory>
#include <vector>

#include "exec/program.hpp"
#include "spirv/translate.hpp"

namespace retriever::debug {
struct StageRecord;
}

namespace retriever::icd {

class Device;
class PipelineCache;
class PipelineLayout;

struct Stage {
  Hash key;
  std::shared_ptr<const ir::Shader> shader;    // Null for a stage that is absent.
  std::shared_ptr<debug::StageRecord> record;  // If the device has an inspector.
  bool was_in_cache = false;                   // In the application's.
};

// By ir::slot_of.
using StageSet = std::array<Stage, ir::graphics_stage_count>;

struct StageContext {
  Device& device;
  const PipelineLayout& layout;
  PipelineCache* cache = nullptr;
  bool may_translate = true;  // Otherwise a shader that is in no cache throws VK_PIPELINE_COMPILE_REQUIRED.
  VkPipelineRobustnessCreateInfo robustness{};
};

// Throws for a stage that the driver lacks.
ir::Stage stage_of(VkShaderStageFlagBits stage);
std::vector<spirv::Specialization> read_specialization(const VkSpecializationInfo* info);

Stage translate_stage(const StageContext& context, spirv::Source source);
// Equal sets share one program. Throws for stages that cannot run together.
std::shared_ptr<const exec::GraphicsProgram> link_stages(Device& device, const StageSet& stages);
std::shared_ptr<const exec::ComputeProgram> link_compute(Device& device, const Stage& stage);

}  // namespace retriever::icd
