#include "icd/checks/pipeline_checks.hpp"

#include <algorithm>

#include "debug/checks/input_rules.hpp"
#include "debug/checks/state_rules.hpp"
#include "icd/chain.hpp"
#include "icd/checks/pass_checks.hpp"
#include "icd/commands/render_pass.hpp"
#include "icd/descriptors/descriptor_set_layout.hpp"
#include "icd/pipeline/pipeline.hpp"

namespace retriever::icd {
namespace {

using Robustness = VkPipelineRobustnessCreateInfo;

bool is_dynamic(const VkGraphicsPipelineCreateInfo& info, VkDynamicState state) {
  if (!info.pDynamicState) return false;
  const std::span states(info.pDynamicState->pDynamicStates, info.pDynamicState->dynamicStateCount);
  return std::ranges::find(states, state) != states.end();
}

// A stage's own structure replaces the pipeline's.
Robustness robustness_of(const void* pipeline_chain, const VkPipelineShaderStageCreateInfo& stage) {
  auto* found = find_in_chain<Robustness>(stage.pNext);
  if (!found) found = find_in_chain<Robustness>(pipeline_chain);
  return found ? *found : Robustness{};
}

// The driver is always robust. What counts here is whether the application asked for that.
bool is_robust(VkPipelineRobustnessBufferBehavior behaviour, const debug::Features& features) {
  if (behaviour == VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DEVICE_DEFAULT) return features.has("robustBufferAccess");
  return behaviour != VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DISABLED;
}

// Of a longer array of descriptors, only this many are checked before each command.
constexpr uint32_t max_checked_elements = 256;

void record_stage(debug::PipelineRecord& record, const char* name, const Stage& stage, const Robustness& robustness,
                  VkPipelineLayout layout, const debug::Features& features) {
  const auto& sets = PipelineLayout::from(layout)->sets;
  std::vector<uint32_t> required_counts;
  for (const spirv::DescriptorDescription& buffer : stage.description.buffers) {
    const auto binding =
        std::ranges::find(sets[buffer.set]->bindings, buffer.binding.binding, &DescriptorBinding::binding);
    required_counts.push_back(binding->may_have_gaps ? 0 : std::min(binding->count, max_checked_elements));
  }
  for (size_t set = 0; set < sets.size(); ++set) {
    if (!(stage.description.used_sets >> set & 1)) continue;
    record.used_sets[set] = sets[set]->signature;
    record.last_bindings[set] = sets[set]->bindings.back().binding;
  }
  record.push_signature = PipelineLayout::from(layout)->push_signature;
  record.stages[name == std::string_view("fragment") ? 1 : 0] = {stage.description, std::move(required_counts), name,
                                                                 is_robust(robustness.uniformBuffers, features),
                                                                 is_robust(robustness.storageBuffers, features)};
}

debug::AttachmentRecord attachments_of(const RenderPass& pass, uint32_t index) {
  const Subpass& subpass = pass.subpasses[index];
  const auto format_of = [&](const Subpass::Target& target) {
    return target.attachment < pass.formats.size() ? pass.formats[target.attachment] : VK_FORMAT_UNDEFINED;
  };
  debug::AttachmentRecord record{index, subpass.view_mask, true, static_cast<uint32_t>(subpass.colours.size())};
  std::ranges::transform(subpass.colours, record.formats.begin(), format_of);
  if (const VkFormat id = format_of(subpass.depth); id != VK_FORMAT_UNDEFINED) {
    if (format::get_format(id).has_depth()) record.formats[raster::Clear::depth] = id;
    if (format::get_format(id).has_stencil()) record.formats[raster::Clear::stencil] = id;
  }
  return record;
}

debug::AttachmentRecord attachments_of(const VkGraphicsPipelineCreateInfo& info, bool may_rasterise) {
  if (info.renderPass) return attachments_of(*RenderPass::from(info.renderPass), info.subpass);
  auto* given = find_in_chain<VkPipelineRenderingCreateInfo>(info.pNext);
  debug::AttachmentRecord record{.view_mask = given ? given->viewMask : 0, .has_formats = may_rasterise};
  if (!may_rasterise) return record;
  if (auto* locations = find_in_chain<VkRenderingAttachmentLocationInfo>(info.pNext))
    remap(record.remapping, *locations);
  if (auto* inputs = find_in_chain<VkRenderingInputAttachmentIndexInfo>(info.pNext)) remap(record.remapping, *inputs);
  if (!given) return record;
  record.colour_count = std::min(given->colorAttachmentCount, raster::max_colour_attachments);
  if (given->pColorAttachmentFormats)
    std::copy_n(given->pColorAttachmentFormats, record.colour_count, record.formats.begin());
  record.formats[raster::Clear::depth] = given->depthAttachmentFormat;
  record.formats[raster::Clear::stencil] = given->stencilAttachmentFormat;
  return record;
}

void record_states(debug::PipelineRecord& record, const VkGraphicsPipelineCreateInfo& info,
                   const PipelineState& state) {
  record.attachments = attachments_of(info, state.may_rasterise);
  record.topology = state.values.primitive.topology;
  record.has_dynamic_input = is_dynamic(info, VK_DYNAMIC_STATE_VERTEX_INPUT_EXT);
  record.has_dynamic_strides = is_dynamic(info, VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE);
  debug::StateSet dynamic = 0;
  for (uint32_t index = 0; info.pDynamicState && index < info.pDynamicState->dynamicStateCount; ++index)
    dynamic |= debug::set_of(info.pDynamicState->pDynamicStates[index]);
  const auto has_any = [&](std::span<const VkFormat> formats) {
    return state.may_rasterise && std::ranges::any_of(formats, [](VkFormat id) { return id != VK_FORMAT_UNDEFINED; });
  };
  const std::span<const VkFormat> formats = record.attachments.formats;
  debug::divide_states(record, dynamic,
                       {state.may_rasterise, has_any(formats.subspan(raster::Clear::depth)),
                        has_any(formats.first(raster::max_colour_attachments))});
}

}  // namespace

void check_pipeline_state(const debug::Inspector& inspector, const VkGraphicsPipelineCreateInfo& info) {
  const debug::CommandReport report{inspector, "vkCreateGraphicsPipelines"};
  const auto error = [&](const char* rule, const char* text) {
    report.error(std::string("VkGraphicsPipelineCreateInfo-") + rule, text);
  };
  if (info.pInputAssemblyState) {
    check_input_assembly(report, *info.pInputAssemblyState,
                         !is_dynamic(info, VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY) &&
                             !is_dynamic(info, VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE));
  } else {
    error("dynamicPrimitiveTopologyUnrestricted-09031", "pInputAssemblyState is null");
  }
  if (is_dynamic(info, VK_DYNAMIC_STATE_VERTEX_INPUT_EXT)) {
    if (!inspector.features.has("vertexInputDynamicState"))
      error("pDynamicStates-04807", "the vertex input is dynamic, but vertexInputDynamicState is not enabled");
  } else if (const auto* input = info.pVertexInputState) {
    check_vertex_input(report, *input, find_in_chain<VkPipelineVertexInputDivisorStateCreateInfo>(input->pNext));
  } else {
    error("pStages-02097", "pVertexInputState is null, but the vertex input is not dynamic");
  }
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
      record_stage(*record, "fragment", fragment, robustness, info.layout, features);
      continue;
    }
    record_stage(*record, "vertex", vertex, robustness, info.layout, features);
    record->has_robust_vertices = is_robust(robustness.vertexInputs, features);
    record->has_robust_indices =
        features.has("robustBufferAccess2") ||
        robustness.vertexInputs == VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2;
  }
  record_states(*record, info, Pipeline::from(handle)->state);
  return record;
}

std::shared_ptr<debug::PipelineRecord> record_pipeline(debug::Inspector& inspector, VkPipeline handle,
                                                       const VkComputePipelineCreateInfo& info, const Stage& stage) {
  auto record = std::make_shared<debug::PipelineRecord>();
  record->object = inspector.objects.add(VK_OBJECT_TYPE_PIPELINE, handle);
  record_stage(*record, "compute", stage, robustness_of(info.pNext, info.stage), info.layout, inspector.features);
  return record;
}

}  // namespace retriever::icd
