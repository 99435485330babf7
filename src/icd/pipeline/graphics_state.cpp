#include "icd/pipeline/graphics_state.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/error.hpp"
#include "format/format.hpp"
#include "icd/chain.hpp"
#include "icd/commands/render_pass.hpp"
#include "icd/device/limits.hpp"
#include "icd/pipeline/pipeline_flags.hpp"
#include "ir/stage.hpp"

namespace retriever::icd {
namespace {

struct Attachments {
  bool has_colour = false;
  bool has_depth_or_stencil = false;
  uint32_t unused = 0;  // CodeState::unused_attachments.
};

Attachments read_attachments(const VkGraphicsPipelineCreateInfo& info, LibraryParts parts) {
  if (info.renderPass) {
    const auto& subpasses = RenderPass::from(info.renderPass)->subpasses;
    check_range("subpass", info.subpass, 1, subpasses.size());
    const Subpass& subpass = subpasses[info.subpass];
    const auto is_used = [](const Subpass::Target& target) { return target.attachment != VK_ATTACHMENT_UNUSED; };
    return {std::ranges::any_of(subpass.colours, is_used), is_used(subpass.depth)};
  }
  // The formats belong to the fragment output.
  if (!(parts & fragment_output_part)) return {.has_depth_or_stencil = true};
  uint32_t used = 0;
  if (auto* rendering = find_in_chain<VkPipelineRenderingCreateInfo>(info.pNext)) {
    const uint32_t count = rendering->pColorAttachmentFormats ? rendering->colorAttachmentCount : 0;
    check_range("colour attachment", 0, count, raster::max_colour_attachments);
    for (uint32_t index = 0; index < count; ++index)
      used |= rendering->pColorAttachmentFormats[index] ? 1U << index : 0;
    used |= rendering->depthAttachmentFormat ? 1U << raster::Clear::depth : 0;
    used |= rendering->stencilAttachmentFormat ? 1U << raster::Clear::stencil : 0;
  }
  return {used % (1U << raster::max_colour_attachments) != 0, used >> raster::Clear::depth != 0, ~used};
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

void read_vertex_input_part(PipelineState& state, const VkGraphicsPipelineCreateInfo& info) {
  const bool has_dynamic_input = state.is_dynamic(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT);
  state.steps.has_dynamic_divisors = has_dynamic_input;
  state.steps.has_dynamic_strides = has_dynamic_input || state.is_dynamic(VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE);
  if (!has_dynamic_input && info.pVertexInputState) read_vertex_input(state, *info.pVertexInputState);
  if (!info.pInputAssemblyState) return;
  state.values.primitive.topology = info.pInputAssemblyState->topology;
  state.values.primitive.primitive_restart = info.pInputAssemblyState->primitiveRestartEnable;
}

void read_tessellation(raster::PrimitiveState& primitive, const VkGraphicsPipelineCreateInfo& info) {
  const auto is_control = [](const VkPipelineShaderStageCreateInfo& stage) {
    return stage.stage == VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT;
  };
  if (std::ranges::none_of(std::span(info.pStages, info.stageCount), is_control) || !info.pTessellationState) return;
  primitive.patch_vertices = info.pTessellationState->patchControlPoints;
  auto* origin = find_in_chain<VkPipelineTessellationDomainOriginStateCreateInfo>(info.pTessellationState->pNext);
  primitive.has_lower_left_origin = origin && origin->domainOrigin == VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT;
}

void read_rasterisation(PipelineState& state, const VkPipelineRasterizationStateCreateInfo& info) {
  raster::PrimitiveState& primitive = state.values.primitive;
  primitive.rasterizer_discard = info.rasterizerDiscardEnable;
  primitive.depth_clamp = info.depthClampEnable;
  if (auto* clip = find_in_chain<VkPipelineRasterizationDepthClipStateCreateInfoEXT>(info.pNext))
    state.values.depth_clip = clip->depthClipEnable ? DepthClip::on : DepthClip::off;
  auto* stream = find_in_chain<VkPipelineRasterizationStateStreamCreateInfoEXT>(info.pNext);
  if (stream && !state.is_dynamic(VK_DYNAMIC_STATE_RASTERIZATION_STREAM_EXT))
    primitive.stream = checked_stream(stream->rasterizationStream);
  primitive.polygon_mode = info.polygonMode;
  primitive.cull_mode = info.cullMode;
  primitive.front_face = info.frontFace;
  primitive.depth_bias = info.depthBiasEnable;
  primitive.depth_bias_constant = info.depthBiasConstantFactor;
  primitive.depth_bias_clamp = info.depthBiasClamp;
  primitive.depth_bias_slope = info.depthBiasSlopeFactor;
  const VkDepthBiasRepresentationInfoEXT bias = bias_representation_in(info.pNext);
  primitive.depth_bias_representation = bias.depthBiasRepresentation;
  primitive.is_depth_bias_exact = bias.depthBiasExact;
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

void read_viewports(PipelineState& state, const VkPipelineViewportStateCreateInfo& info) {
  StateValues& values = state.values;
  if (!state.is_dynamic(VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT)) {
    check_range("viewport", 0, info.viewportCount, raster::max_viewports);
    values.viewport_count = info.viewportCount;
    if (!state.is_dynamic(VK_DYNAMIC_STATE_VIEWPORT)) {
      std::copy_n(info.pViewports, info.viewportCount, values.viewports.begin());
    }
  }
  if (!state.is_dynamic(VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT) && !state.is_dynamic(VK_DYNAMIC_STATE_SCISSOR)) {
    check_range("scissor", 0, info.scissorCount, raster::max_viewports);
    std::copy_n(info.pScissors, info.scissorCount, values.scissors.begin());
  }
  if (auto* control = find_in_chain<VkPipelineViewportDepthClipControlCreateInfoEXT>(info.pNext)) {
    values.primitive.depth_negative_one_to_one = control->negativeOneToOne;
  }
  auto* clamp = find_in_chain<VkPipelineViewportDepthClampControlCreateInfoEXT>(info.pNext);
  if (clamp && !state.is_dynamic(VK_DYNAMIC_STATE_DEPTH_CLAMP_RANGE_EXT) &&
      clamp->depthClampMode == VK_DEPTH_CLAMP_MODE_USER_DEFINED_RANGE_EXT) {
    values.primitive.has_clamp_range = true;
    values.primitive.clamp_range = {clamp->pDepthClampRange->minDepthClamp, clamp->pDepthClampRange->maxDepthClamp};
  }
}

void read_multisampling(PipelineState& state, const VkPipelineMultisampleStateCreateInfo& info) {
  raster::FragmentState& fragment = state.values.fragment;
  if (!state.is_dynamic(VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT))
    fragment.samples = checked_samples(info.rasterizationSamples);
  if (info.pSampleMask && !state.is_dynamic(VK_DYNAMIC_STATE_SAMPLE_MASK_EXT))
    fragment.sample_mask = info.pSampleMask[0];
  fragment.alpha_to_coverage = info.alphaToCoverageEnable;
  fragment.alpha_to_one = info.alphaToOneEnable;
  auto* locations = find_in_chain<VkPipelineSampleLocationsStateCreateInfoEXT>(info.pNext);
  if (!locations) return;
  fragment.has_sample_locations = locations->sampleLocationsEnable;
  const bool may_be_used =
      fragment.has_sample_locations || state.is_dynamic(VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_ENABLE_EXT);
  if (may_be_used && !state.is_dynamic(VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_EXT))
    fragment.sample_locations = sample_locations_of(locations->sampleLocationsInfo);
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

void read_blending(PipelineState& state, const VkPipelineColorBlendStateCreateInfo& info) {
  StateValues& values = state.values;
  values.fragment.logic_op_enable = info.logicOpEnable;
  values.fragment.logic_op = info.logicOp;
  std::ranges::copy(info.blendConstants, values.fragment_values.blend_constants.begin());
  const bool ignores_attachments = state.is_dynamic(VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT) &&
                                   state.is_dynamic(VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT) &&
                                   state.is_dynamic(VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT);
  const uint32_t count = ignores_attachments ? 0 : info.attachmentCount;
  check_range("colour attachment", 0, count, raster::max_colour_attachments);
  for (uint32_t index = 0; index < count; ++index) {
    const VkPipelineColorBlendAttachmentState& given = info.pAttachments[index];
    values.fragment.blend[index] = {given.blendEnable,  given.srcColorBlendFactor, given.dstColorBlendFactor,
                                    given.colorBlendOp, given.srcAlphaBlendFactor, given.dstAlphaBlendFactor,
                                    given.alphaBlendOp, given.colorWriteMask};
  }
  if (auto* advanced = find_in_chain<VkPipelineColorBlendAdvancedStateCreateInfoEXT>(info.pNext)) {
    for (raster::BlendState& blend : values.fragment.blend) {
      blend.advanced = {advanced->srcPremultiplied != 0, advanced->dstPremultiplied != 0,
                        static_cast<uint8_t>(advanced->blendOverlap)};
    }
  }
  auto* writes = find_in_chain<VkPipelineColorWriteCreateInfoEXT>(info.pNext);
  if (!writes || state.is_dynamic(VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT)) return;
  for (uint32_t index = 0; index < std::min(writes->attachmentCount, raster::max_colour_attachments); ++index) {
    if (!writes->pColorWriteEnables[index]) values.colour_writes_disabled |= 1U << index;
  }
}

void read_fragment_parts(PipelineState& state, const VkGraphicsPipelineCreateInfo& info, LibraryParts parts) {
  StateValues& values = state.values;
  const Attachments attachments = read_attachments(info, parts);
  const VkPipelineMultisampleStateCreateInfo* multisampling = info.pMultisampleState;
  if (multisampling && multisampling->sampleShadingEnable) values.min_sample_shading = multisampling->minSampleShading;
  if ((parts & fragment_shader_part) && attachments.has_depth_or_stencil && info.pDepthStencilState)
    read_depth_stencil(values, *info.pDepthStencilState);
  if (!(parts & fragment_output_part)) return;
  values.unused_attachments = attachments.unused;
  if (multisampling) read_multisampling(state, *multisampling);
  if (attachments.has_colour && info.pColorBlendState) read_blending(state, *info.pColorBlendState);
  if (!info.renderPass)
    values.fragment.locations = locations_of(find_in_chain<VkRenderingAttachmentLocationInfo>(info.pNext));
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

uint32_t checked_samples(VkSampleCountFlagBits samples) {
  if (!(samples & sample_counts()) || !std::has_single_bit<uint32_t>(samples))
    fail_unsupported("rasterising with %u samples is not supported", samples);
  return samples;
}

uint32_t checked_stream(uint32_t stream) {
  check_range("stream", stream, 1, ir::max_streams);
  return stream;
}

raster::SampleLocations sample_locations_of(const VkSampleLocationsInfoEXT& info) {
  constexpr float steps = raster::SampleLocations::steps;
  raster::SampleLocations locations;
  for (uint32_t sample = 0; sample < std::min(info.sampleLocationsCount, raster::max_samples); ++sample) {
    const auto digit = [&](float place) {
      const auto value = static_cast<uint32_t>(std::fmin(std::fmax(place * steps, 0.0F), steps - 1));
      return value << sample * raster::SampleLocations::bits;
    };
    locations.x |= digit(info.pSampleLocations[sample].x);
    locations.y |= digit(info.pSampleLocations[sample].y);
  }
  return locations;
}

VkDepthBiasRepresentationInfoEXT bias_representation_in(const void* chain) {
  auto* given = find_in_chain<VkDepthBiasRepresentationInfoEXT>(chain);
  return given ? *given : blank<VkDepthBiasRepresentationInfoEXT>();
}

std::array<uint32_t, raster::max_colour_attachments> locations_of(const VkRenderingAttachmentLocationInfo* info) {
  auto locations = raster::FragmentState{}.locations;
  if (!info || !info->pColorAttachmentLocations) return locations;
  check_range("colour attachment", 0, info->colorAttachmentCount, raster::max_colour_attachments);
  locations.fill(VK_ATTACHMENT_UNUSED);
  std::copy_n(info->pColorAttachmentLocations, info->colorAttachmentCount, locations.begin());
  return locations;
}

const PipelineState& PipelineState::all_dynamic() {
  static const PipelineState state{.parts = all_parts,
                                   .steps = {.has_dynamic_strides = true, .has_dynamic_divisors = true},
                                   .dynamic = groups_of(all_parts)};
  return state;
}

void PipelineState::include(const PipelineState& library) {
  // Two parts may each ask for these.
  const float sample_shading = std::max(values.min_sample_shading, library.values.min_sample_shading);
  const VkBool32 feedback = values.fragment.depth_stencil_feedback | library.values.fragment.depth_stencil_feedback;
  copy_groups(groups_of(library.parts), values, library.values);
  values.min_sample_shading = sample_shading;
  values.fragment.depth_stencil_feedback = feedback;
  if (library.parts & vertex_input_part) steps = library.steps;
  dynamic |= library.dynamic;
  parts |= library.parts;
}

void PipelineState::read(const VkGraphicsPipelineCreateInfo& info, LibraryParts own_parts) {
  parts |= own_parts;
  if (own_parts != 0 && info.pDynamicState) {
    GroupSet named = 0;
    for (const VkDynamicState state :
         std::span(info.pDynamicState->pDynamicStates, info.pDynamicState->dynamicStateCount))
      named |= group_of(state);
    dynamic |= named & groups_of(own_parts);
  }
  if (flags_of(info) & VK_PIPELINE_CREATE_2_DEPTH_STENCIL_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT)
    values.fragment.depth_stencil_feedback = VK_TRUE;
  if (own_parts & vertex_input_part) read_vertex_input_part(*this, info);
  if (own_parts & pre_rasterisation_part) {
    read_tessellation(values.primitive, info);
    if (info.pRasterizationState) read_rasterisation(*this, *info.pRasterizationState);
    if (may_rasterise() && info.pViewportState) read_viewports(*this, *info.pViewportState);
  }
  if ((own_parts & (fragment_shader_part | fragment_output_part)) && may_rasterise())
    read_fragment_parts(*this, info, own_parts);
}

}  // namespace retriever::icd
