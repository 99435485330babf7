#include "icd/pipeline_checks.hpp"

#include <algorithm>

#include "debug/input_rules.hpp"
#include "icd/chain.hpp"

namespace retriever::icd {
namespace {

using Robustness = VkPipelineRobustnessCreateInfo;

bool is_dynamic(const VkGraphicsPipelineCreateInfo& info, VkDynamicState state) {
  if (!info.pDynamicState) return false;
  const std::span states(info.pDynamicState->pDynamicStates, info.pDynamicState->dynamicStateCount);
  return std::ranges::find(states, state) != states.end();
}

bool has_dynamic_assembly(const VkGraphicsPipelineCreateInfo& info) {
  return is_dynamic(info, VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY) ||
         is_dynamic(info, VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE);
}

// A stage's own structure replaces the pipeline's.
Robustness robustness_of(const void* pipeline_chain, const VkPipelineShaderStageCreateInfo& stage) {
  auto* found = find_in_chain<Robustness>(stage.pNext);
  if (!found) found = find_in_chain<Robustness>(pipeline_chain);
  return found ? *found : Robustness{};
}

// The driver is always robust. What counts here is whether the application asked for that.
bool is_robust(VkPipelineRobustnessBufferBehavior behaviour, const debug::Features& features) {
  if (behaviour == VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DEVICE_DEFAULT) return features.robust_access;
  return behaviour != VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DISABLED;
}

debug::StageRecord record_stage(const char* name, const Stage& stage, const Robustness& robustness,
                                const debug::Features& features) {
  return {stage.description, name, is_robust(robustness.uniformBuffers, features),
          is_robust(robustness.storageBuffers, features)};
}

}  // namespace

void check_pipeline_state(const debug::Inspector& inspector, const VkGraphicsPipelineCreateInfo& info) {
  const debug::CommandReport report{inspector, "vkCreateGraphicsPipelines"};
  if (info.pInputAssemblyState && !has_dynamic_assembly(info)) check_input_assembly(report, *info.pInputAssemblyState);
  if (is_dynamic(info, VK_DYNAMIC_STATE_VERTEX_INPUT_EXT) || !info.pVertexInputState) return;
  std::span<const VkVertexInputBindingDivisorDescription> divisors;
  if (auto* given = find_in_chain<VkPipelineVertexInputDivisorStateCreateInfo>(info.pVertexInputState->pNext)) {
    divisors = {given->pVertexBindingDivisors, given->vertexBindingDivisorCount};
  }
  check_vertex_input(report, *info.pVertexInputState, divisors);
}

std::shared_ptr<debug::PipelineRecord> record_pipeline(debug::Inspector& inspector, VkPipeline handle,
                                                       const VkGraphicsPipelineCreateInfo& info, const Stage& vertex,
                                                       const Stage& fragment) {
  const debug::Features& features = inspector.features;
  auto record = std::make_shared<debug::PipelineRecord>();
  record->object = inspector.objects.add(VK_OBJECT_TYPE_PIPELINE, handle);
  for (const VkPipelineShaderStageCreateInfo& stage : std::span(info.pStages, info.stageCount)) {
    const Robustness robustness = robustness_of(info.pNext, stage);
    if (stage.stage == VK_SHADER_STAGE_FRAGMENT_BIT) {
      record->stages[1] = record_stage("fragment", fragment, robustness, features);
      continue;
    }
    record->stages[0] = record_stage("vertex", vertex, robustness, features);
    record->has_robust_vertices = is_robust(robustness.vertexInputs, features);
    record->has_robust_indices =
        features.robust_access2 ||
        robustness.vertexInputs == VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2;
  }
  record->has_dynamic_input = is_dynamic(info, VK_DYNAMIC_STATE_VERTEX_INPUT_EXT);
  record->has_dynamic_strides = is_dynamic(info, VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE);
  record->has_dynamic_assembly = has_dynamic_assembly(info);
  return record;
}

std::shared_ptr<debug::PipelineRecord> record_pipeline(debug::Inspector& inspector, VkPipeline handle,
                                                       const VkComputePipelineCreateInfo& info, const Stage& stage) {
  auto record = std::make_shared<debug::PipelineRecord>();
  record->object = inspector.objects.add(VK_OBJECT_TYPE_PIPELINE, handle);
  record->stages[0] = record_stage("compute", stage, robustness_of(info.pNext, info.stage), inspector.features);
  return record;
}

}  // namespace retriever::icd
