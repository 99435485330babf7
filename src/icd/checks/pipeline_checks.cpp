#include "icd/checks/pipeline_checks.hpp"

#include <algorithm>

#include "debug/checks/attachment_rules.hpp"
#include "debug/checks/input_rules.hpp"
#include "debug/checks/state_rules.hpp"
#include "icd/chain.hpp"
#include "icd/checks/pass_checks.hpp"
#include "icd/commands/render_pass.hpp"
#include "icd/descriptors/descriptor_set_layout.hpp"
#include "icd/device/device.hpp"
#include "icd/pipeline/pipeline.hpp"

namespace retriever::icd {
namespace {

bool is_dynamic(const VkGraphicsPipelineCreateInfo& info, VkDynamicState state) {
  if (!info.pDynamicState) return false;
  const std::span states(info.pDynamicState->pDynamicStates, info.pDynamicState->dynamicStateCount);
  return std::ranges::find(states, state) != states.end();
}

// The driver is always robust. What counts here is whether the application asked for that.
bool is_robust(VkPipelineRobustnessBufferBehavior behaviour, const debug::Features& features) {
  if (behaviour == VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DEVICE_DEFAULT) return features.has("robustBufferAccess");
  return behaviour != VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_DISABLED;
}

void add_input_robustness(debug::StageRecord& record, const VkPipelineRobustnessCreateInfo& robustness,
                          const debug::Features& features) {
  record.has_robust_vertices |= is_robust(robustness.vertexInputs, features);
  record.has_robust_indices |= features.has("robustBufferAccess2") ||
                               robustness.vertexInputs == VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2;
}

// A vertex input library may ask for robustness, though the vertex shader is in another.
void link_input_robustness(debug::StageRecord& record, const VkGraphicsPipelineCreateInfo& info,
                           const debug::Features& features) {
  auto* own = find_in_chain<VkPipelineRobustnessCreateInfo>(info.pNext);
  if (own && (own_parts_of(info) & (vertex_input_part | pre_rasterisation_part)) == vertex_input_part)
    add_input_robustness(record, *own, features);
  for (VkPipeline library : libraries_of(info)) {
    const debug::StageRecord& linked = Pipeline::from(library)->record->stage(ir::Stage::vertex);
    record.has_robust_vertices |= linked.has_robust_vertices;
    record.has_robust_indices |= linked.has_robust_indices;
  }
}

// Of a longer array of descriptors, only this many are checked before each command.
constexpr uint32_t max_checked_elements = 256;

debug::PipelineRecord record_stages(const StageSet& stages) {
  debug::PipelineRecord record;
  for (size_t slot = 0; slot < stages.size(); ++slot) {
    if (!stages[slot].record) continue;
    const debug::StageRecord& stage = record.stages[slot] = *stages[slot].record;
    // A library without push constants may leave their ranges out of its layout.
    if (stage.push_signature != 0) record.push_signature = stage.push_signature;
    for (size_t set = 0; set < record.used_sets.size(); ++set) {
      if (stage.used_sets[set] == 0) continue;
      record.used_sets[set] = stage.used_sets[set];
      record.last_bindings[set] = stage.last_bindings[set];
    }
  }
  return record;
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

// Sets what those parts of the pipeline say.
void add_attachments(debug::AttachmentRecord& record, const VkGraphicsPipelineCreateInfo& info, LibraryParts parts,
                     bool may_rasterise) {
  if (!(parts & ~vertex_input_part)) return;
  if (info.renderPass) {
    record = attachments_of(*RenderPass::from(info.renderPass), info.subpass);
    return;
  }
  auto* given = find_in_chain<VkPipelineRenderingCreateInfo>(info.pNext);
  if (parts & pre_rasterisation_part) record.view_mask = given ? given->viewMask : 0;
  if (!may_rasterise) return;
  auto* inputs = find_in_chain<VkRenderingInputAttachmentIndexInfo>(info.pNext);
  if (inputs && (parts & fragment_shader_part)) remap(record.remapping, *inputs);
  if (!(parts & fragment_output_part)) return;
  record.has_formats = true;
  if (auto* locations = find_in_chain<VkRenderingAttachmentLocationInfo>(info.pNext))
    remap(record.remapping, *locations);
  if (!given) return;
  record.colour_count = std::min(given->colorAttachmentCount, raster::max_colour_attachments);
  if (given->pColorAttachmentFormats)
    std::copy_n(given->pColorAttachmentFormats, record.colour_count, record.formats.begin());
  record.formats[raster::Clear::depth] = given->depthAttachmentFormat;
  record.formats[raster::Clear::stencil] = given->stencilAttachmentFormat;
}

void add_attachments(debug::AttachmentRecord& record, const Pipeline& library) {
  const debug::AttachmentRecord earlier = record;
  const debug::AttachmentRecord& own = library.record->attachments;
  const LibraryParts parts = library.state.parts;
  if (!(parts & ~vertex_input_part)) return;
  if (own.subpass || (parts & fragment_output_part)) record = own;
  record.view_mask = parts & pre_rasterisation_part ? own.view_mask : earlier.view_mask;
  const debug::Remapping::Indices locations = record.remapping.locations;
  record.remapping = parts & fragment_shader_part ? own.remapping : earlier.remapping;
  record.remapping.locations = locations;
}

debug::StateSet states_of(GroupSet groups) {
  debug::StateSet states = 0;
  for_each_dynamic_state(groups, [&](VkDynamicState state) { states |= debug::set_of(state); });
  return states;
}

void record_states(debug::PipelineRecord& record, const PipelineState& state, debug::StateSet dynamic) {
  record.topology = state.values.primitive.topology;
  record.has_dynamic_input = state.is_dynamic(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT);
  record.has_dynamic_strides = state.is_dynamic(VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE);
  const auto has_any = [&](std::span<const VkFormat> formats) {
    return state.may_rasterise() && std::ranges::any_of(formats, [](VkFormat id) { return id != VK_FORMAT_UNDEFINED; });
  };
  const std::span<const VkFormat> formats = record.attachments.formats;
  debug::divide_states(record, dynamic,
                       {.rasterises = state.may_rasterise(),
                        .has_depth_or_stencil = has_any(formats.subspan(raster::Clear::depth)),
                        .has_colour = has_any(formats.first(raster::max_colour_attachments))});
}

}  // namespace

void check_vertex_input_part(const debug::Inspector& inspector, const VkGraphicsPipelineCreateInfo& info) {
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

std::shared_ptr<debug::StageRecord> record_stage(const StageContext& context, ir::Stage stage,
                                                 spirv::Description description) {
  const debug::Features& features = context.device.inspector->features;
  const VkPipelineRobustnessCreateInfo& robustness = context.robustness;
  auto record = std::make_shared<debug::StageRecord>(
      debug::StageRecord{.description = std::move(description),
                         .name = stage_name(stage),
                         .push_signature = context.layout.push_signature,
                         .has_robust_uniforms = is_robust(robustness.uniformBuffers, features),
                         .has_robust_storage = is_robust(robustness.storageBuffers, features)});
  add_input_robustness(*record, robustness, features);
  const auto& sets = context.layout.sets;
  for (const spirv::DescriptorDescription& buffer : record->description.buffers) {
    const auto binding =
        std::ranges::find(sets[buffer.set]->bindings, buffer.binding.binding, &DescriptorBinding::binding);
    record->required_counts.push_back(binding->may_have_gaps ? 0 : std::min(binding->count, max_checked_elements));
  }
  for (size_t set = 0; set < sets.size(); ++set) {
    if (!(record->description.used_sets >> set & 1)) continue;
    record->used_sets[set] = sets[set]->signature;
    record->last_bindings[set] = sets[set]->bindings.back().binding;
  }
  return record;
}

std::shared_ptr<debug::PipelineRecord> record_pipeline(debug::Inspector& inspector, VkPipeline handle,
                                                       const VkGraphicsPipelineCreateInfo* info) {
  const Pipeline& pipeline = *Pipeline::from(handle);
  auto record = std::make_shared<debug::PipelineRecord>(record_stages(pipeline.stages));
  record->object = inspector.objects.add(VK_OBJECT_TYPE_PIPELINE, handle);
  if (!info) return record;
  link_input_robustness(record->stages[ir::slot_of(ir::Stage::vertex)], *info, inspector.features);
  for (VkPipeline library : libraries_of(*info)) add_attachments(record->attachments, *Pipeline::from(library));
  add_attachments(record->attachments, *info, own_parts_of(*info), pipeline.state.may_rasterise());
  record_states(*record, pipeline.state, states_of(pipeline.state.dynamic));
  return record;
}

debug::PipelineRecord record_objects(const debug::Features& features, const StageSet& stages,
                                     const debug::PassRecord* pass) {
  debug::PipelineRecord record = record_stages(stages);
  record.object = record.stages[0].object;
  record.is_of_objects = true;
  if (pass) {
    debug::AttachmentRecord& attachments = record.attachments;
    attachments = {.view_mask = pass->target->view_mask, .has_formats = true, .colour_count = pass->colour_count};
    for (uint32_t slot = 0; slot < attachments.formats.size(); ++slot) {
      const texture::Surface& surface = debug::surface_of(*pass->target, slot);
      const bool is_reached = slot >= raster::Clear::depth || record.stage(ir::Stage::fragment).is_present();
      if (surface.address && is_reached) attachments.formats[slot] = surface.format;
    }
  }
  record_states(record, PipelineState::all_dynamic(), debug::states_of_objects(features));
  return record;
}

}  // namespace retriever::icd
