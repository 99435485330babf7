#include "icd/pipeline/graphics_state.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "format/format.hpp"
#include "icd/chain.hpp"
#include "icd/commands/render_pass.hpp"
#include "icd/device/limits.hpp"
#include "icd/pipeline/pipeline_flags.hpp"

namespace retriever::icd {
namespace {

struct DynamicStates {
  std::span<const VkDynamicState> states;

  bool has(VkDynamicState state) const { return std::ranges::find(states, state) != states.end(); }
};

struct Attachments {
  uint32_t view_mask = 0;
  bool has_colour = false;
  bool has_depth_or_stencil = false;
};

Attachments read_attachments(const VkGraphicsPipelineCreateInfo& info, bool may_rasterise) {
  if (info.renderPass) {
    const auto& subpasses = RenderPass::from(info.renderPass)->subpasses;
    check_range("subpass", info.subpass, 1, subpasses.size());
    const Subpass& subpass = subpasses[info.subpass];
    const auto is_used = [](const Subpass::Target& target) { return target.attachment != VK_ATTACHMENT_UNUSED; };
    return {subpass.view_mask, std::ranges::any_of(subpass.colours, is_used), is_used(subpass.depth)};
  }
  auto* rendering = find_in_chain<VkPipelineRenderingCreateInfo>(info.pNext);
  if (!rendering) return {};
  const bool has_colour =
      may_rasterise && rendering->pColorAttachmentFormats &&
      std::ranges::any_of(std::span(rendering->pColorAttachmentFormats, rendering->colorAttachmentCount),
                          [](VkFormat format) { return format != VK_FORMAT_UNDEFINED; });
  return {rendering->viewMask, has_colour, rendering->depthAttachmentFormat || rendering->stencilAttachmentFormat};
}

void read_vertex_input(PipelineState& state, const VkPipelineVertexInputStateCreateInfo& info) {
  for (const auto& binding : std::span(info.pVertexBindingDescriptions, info.vertexBindingDescriptionCount)) {
    set_binding_rate(state.values.vertex_layout, binding.binding, binding.inputRate);
    if (!state.steps.has_dynamic_strides) state.steps.strides_bytes[binding.binding] = binding.stride;
  }
  for (const auto& attribute : std::span(info.pVertexAttributeDescriptions, info.vertexAttributeDescriptionCount)) {
    set_attribute(state.values.vertex_layout, attribute);
  }
  state.steps.divisors.fill(1);
  if (auto* divisors = find_in_chain<VkPipelineVertexInputDivisorStateCreateInfo>(info.pNext)) {
    for (const auto& divisor : std::span(divisors->pVertexBindingDivisors, divisors->vertexBindingDivisorCount)) {
      check_range("vertex binding", divisor.binding, 1, vertex_fetch::max_bindings);
      state.steps.divisors[divisor.binding] = divisor.divisor;
    }
  }
}

void read_rasterisation(raster::PrimitiveState& primitive, const VkPipelineRasterizationStateCreateInfo& info) {
  primitive.rasterizer_discard = info.rasterizerDiscardEnable;
  primitive.depth_clamp = info.depthClampEnable;
  auto* clip = find_in_chain<VkPipelineRasterizationDepthClipStateCreateInfoEXT>(info.pNext);
  primitive.depth_clip = clip ? clip->depthClipEnable : !info.depthClampEnable;
  primitive.polygon_mode = info.polygonMode;
  primitive.cull_mode = info.cullMode;
  primitive.front_face = info.frontFace;
  primitive.depth_bias = info.depthBiasEnable;
  primitive.depth_bias_constant = info.depthBiasConstantFactor;
  primitive.depth_bias_clamp = info.depthBiasClamp;
  primitive.depth_bias_slope = info.depthBiasSlopeFactor;
  primitive.line_width = info.lineWidth;
  if (auto* provoking = find_in_chain<VkPipelineRasterizationProvokingVertexStateCreateInfoEXT>(info.pNext)) {
    primitive.provoking_vertex_last = provoking->provokingVertexMode == VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT;
  }
  if (auto* line = find_in_chain<VkPipelineRasterizationLineStateCreateInfo>(info.pNext)) {
    primitive.line_mode = line->lineRasterizationMode;
    primitive.line_stipple = line->stippledLineEnable;
    primitive.line_stipple_factor = line->lineStippleFactor;
    primitive.line_stipple_pattern = line->lineStipplePattern;
  }
}

void read_viewports(raster::PrimitiveState& primitive, const VkPipelineViewportStateCreateInfo& info,
                    const DynamicStates& dynamic) {
  if (!dynamic.has(VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT)) {
    check_range("viewport", 0, info.viewportCount, raster::max_viewports);
    primitive.viewport_count = info.viewportCount;
    if (!dynamic.has(VK_DYNAMIC_STATE_VIEWPORT)) {
      std::copy_n(info.pViewports, info.viewportCount, primitive.viewports.begin());
    }
  }
  if (!dynamic.has(VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT) && !dynamic.has(VK_DYNAMIC_STATE_SCISSOR)) {
    check_range("scissor", 0, info.scissorCount, raster::max_viewports);
    std::copy_n(info.pScissors, info.scissorCount, primitive.scissors.begin());
  }
  if (auto* control = find_in_chain<VkPipelineViewportDepthClipControlCreateInfoEXT>(info.pNext)) {
    primitive.depth_negative_one_to_one = control->negativeOneToOne;
  }
}

void read_multisampling(raster::FragmentState& fragment, const VkPipelineMultisampleStateCreateInfo& info) {
  if (!(info.rasterizationSamples & sample_counts)) {
    fail_unsupported("rasterising with %u samples is not supported", info.rasterizationSamples);
  }
  fragment.samples = info.rasterizationSamples;
  if (info.pSampleMask) fragment.sample_mask = info.pSampleMask[0];
  fragment.sample_shading = info.sampleShadingEnable && info.minSampleShading * fragment.samples > 1;
  fragment.alpha_to_coverage = info.alphaToCoverageEnable;
  fragment.alpha_to_one = info.alphaToOneEnable;
}

void read_depth_stencil(StateValues& values, const VkPipelineDepthStencilStateCreateInfo& info) {
  values.fragment.depth_test = info.depthTestEnable;
  values.fragment.depth_write = info.depthWriteEnable;
  values.fragment.depth_compare = info.depthCompareOp;
  values.fragment.depth_bounds_test = info.depthBoundsTestEnable;
  values.fragment.stencil_test = info.stencilTestEnable;
  values.fragment_values.min_depth_bound = info.minDepthBounds;
  values.fragment_values.max_depth_bound = info.maxDepthBounds;
  for (const unsigned face : {0, 1}) {
    const VkStencilOpState& given = face == 0 ? info.front : info.back;
    values.fragment.stencil[face] = {given.failOp, given.passOp, given.depthFailOp, given.compareOp};
    values.fragment_values.stencil[face] = {given.compareMask, given.writeMask, given.reference};
  }
}

void read_blending(StateValues& values, const VkPipelineColorBlendStateCreateInfo& info, const DynamicStates& dynamic) {
  values.fragment.logic_op_enable = info.logicOpEnable;
  values.fragment.logic_op = info.logicOp;
  std::ranges::copy(info.blendConstants, values.fragment_values.blend_constants.begin());
  const bool ignores_attachments = dynamic.has(VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT) &&
                                   dynamic.has(VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT) &&
                                   dynamic.has(VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT);
  const uint32_t count = ignores_attachments ? 0 : info.attachmentCount;
  check_range("colour attachment", 0, count, raster::max_colour_attachments);
  for (uint32_t index = 0; index < count; ++index) {
    const VkPipelineColorBlendAttachmentState& given = info.pAttachments[index];
    values.fragment.blend[index] = {given.blendEnable,  given.srcColorBlendFactor, given.dstColorBlendFactor,
                                    given.colorBlendOp, given.srcAlphaBlendFactor, given.dstAlphaBlendFactor,
                                    given.alphaBlendOp, given.colorWriteMask};
  }
  auto* writes = find_in_chain<VkPipelineColorWriteCreateInfoEXT>(info.pNext);
  if (!writes || dynamic.has(VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT)) return;
  for (uint32_t index = 0; index < std::min(writes->attachmentCount, raster::max_colour_attachments); ++index) {
    if (!writes->pColorWriteEnables[index]) values.colour_writes_disabled |= 1U << index;
  }
}

void read_locations(raster::FragmentState& fragment, const VkGraphicsPipelineCreateInfo& info) {
  auto* locations = find_in_chain<VkRenderingAttachmentLocationInfo>(info.pNext);
  if (info.renderPass || !locations || !locations->pColorAttachmentLocations) return;
  check_range("colour attachment", 0, locations->colorAttachmentCount, raster::max_colour_attachments);
  fragment.locations.fill(VK_ATTACHMENT_UNUSED);
  std::copy_n(locations->pColorAttachmentLocations, locations->colorAttachmentCount, fragment.locations.begin());
}

}  // namespace

void set_binding_rate(vertex_fetch::VertexLayout& layout, uint32_t binding, VkVertexInputRate rate) {
  check_range("vertex binding", binding, 1, vertex_fetch::max_bindings);
  if (rate == VK_VERTEX_INPUT_RATE_INSTANCE) layout.instance_rate_bindings |= 1U << binding;
}

void set_attribute(vertex_fetch::VertexLayout& layout, const VkVertexInputAttributeDescription& attribute) {
  check_range("vertex attribute location", attribute.location, 1, vertex_fetch::max_attributes);
  check_range("vertex binding", attribute.binding, 1, vertex_fetch::max_bindings);
  const format::Format& format = format::get_format(attribute.format);
  if (!format.is_colour()) fail_unsupported("%s is not a vertex format", format.name);
  layout.attributes[attribute.location] = {attribute.format, attribute.binding, attribute.offset};
}

PipelineState read_pipeline_state(const VkGraphicsPipelineCreateInfo& info) {
  PipelineState state;
  StateValues& values = state.values;
  DynamicStates dynamic;
  if (info.pDynamicState) dynamic.states = {info.pDynamicState->pDynamicStates, info.pDynamicState->dynamicStateCount};
  for (const VkDynamicState one : dynamic.states) {
    if (const auto copier = copier_of(one)) state.dynamic.push_back(copier);
  }

  const bool has_dynamic_input = dynamic.has(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT);
  state.steps.has_dynamic_divisors = has_dynamic_input;
  state.steps.has_dynamic_strides = has_dynamic_input || dynamic.has(VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE);
  if (!has_dynamic_input && info.pVertexInputState) read_vertex_input(state, *info.pVertexInputState);
  if (info.pInputAssemblyState) {
    values.primitive.topology = info.pInputAssemblyState->topology;
    values.primitive.primitive_restart = info.pInputAssemblyState->primitiveRestartEnable;
  }
  if (info.pRasterizationState) read_rasterisation(values.primitive, *info.pRasterizationState);

  state.may_rasterise = !values.primitive.rasterizer_discard || dynamic.has(VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE);
  const Attachments attachments = read_attachments(info, state.may_rasterise);
  state.view_mask = attachments.view_mask;
  if (!state.may_rasterise) return state;

  if (info.pViewportState) read_viewports(values.primitive, *info.pViewportState, dynamic);
  if (info.pMultisampleState) read_multisampling(values.fragment, *info.pMultisampleState);
  if (attachments.has_depth_or_stencil && info.pDepthStencilState) read_depth_stencil(values, *info.pDepthStencilState);
  if (attachments.has_colour && info.pColorBlendState) read_blending(values, *info.pColorBlendState, dynamic);
  values.fragment.depth_stencil_feedback =
      (flags_of(info) & VK_PIPELINE_CREATE_2_DEPTH_STENCIL_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT) != 0;
  read_locations(values.fragment, info);
  return state;
}

}  // namespace retriever::icd
