#include "client/state_commands.hpp"

#include <algorithm>

namespace client {
namespace {

// The struct of `fallback`'s type in a pNext chain, or else `fallback`.
template <typename Link>
Link chained_or(const void* chain, const Link& fallback) {
  for (auto* link = static_cast<const VkBaseInStructure*>(chain); link; link = link->pNext) {
    if (link->sType == fallback.sType) return *reinterpret_cast<const Link*>(link);
  }
  return fallback;
}

class StateTranslator {
 public:
  StateTranslator(const Device& device, const VkGraphicsPipelineCreateInfo& info)
      : device_(device), vk_(device.vk), info_(info) {}

  std::vector<StateCommand> translate() {
    if (info_.pVertexInputState) vertex_input(*info_.pVertexInputState);
    set(VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, vk_.CmdSetPrimitiveTopology, info_.pInputAssemblyState->topology);
    set(VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE, vk_.CmdSetPrimitiveRestartEnable,
        info_.pInputAssemblyState->primitiveRestartEnable);
    if (info_.pTessellationState) tessellation(*info_.pTessellationState);
    rasterization(*info_.pRasterizationState);
    rasterization_extensions(*info_.pRasterizationState);
    if (info_.pMultisampleState) multisample(*info_.pMultisampleState);
    if (info_.pDepthStencilState) depth_stencil(*info_.pDepthStencilState);
    if (info_.pColorBlendState) blend(*info_.pColorBlendState);
    if (device_.has_enabled(VK_EXT_ATTACHMENT_FEEDBACK_LOOP_DYNAMIC_STATE_EXTENSION_NAME)) feedback_loops();
    return std::move(commands_);
  }

 private:
  void add(VkDynamicState state, StateCommand command) {
    const std::span dynamic(info_.pDynamicState->pDynamicStates, info_.pDynamicState->dynamicStateCount);
    if (std::ranges::find(dynamic, state) == dynamic.end()) commands_.push_back(std::move(command));
  }

  template <typename Command, typename... Values>
  void set(VkDynamicState state, Command command, Values... values) {
    add(state, [=](VkCommandBuffer commands) { command(commands, values...); });
  }

  template <typename Command, typename Value>
  void set_for_attachments(VkDynamicState state, Command command, const std::vector<Value>& values) {
    add(state, [=](VkCommandBuffer commands) { command(commands, 0, uint32_t(values.size()), values.data()); });
  }

  void vertex_input(const VkPipelineVertexInputStateCreateInfo& state) {
    const auto divisors = chained_or<VkPipelineVertexInputDivisorStateCreateInfo>(
        state.pNext, {VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO});
    std::vector<VertexBinding> bindings;
    for (const auto& binding : std::span(state.pVertexBindingDescriptions, state.vertexBindingDescriptionCount)) {
      bindings.push_back({binding.binding, binding.stride, binding.inputRate});
      for (const auto& divisor : std::span(divisors.pVertexBindingDivisors, divisors.vertexBindingDivisorCount)) {
        if (divisor.binding == binding.binding) bindings.back().divisor = divisor.divisor;
      }
    }
    const DynamicVertexInput input(bindings,
                                   {state.pVertexAttributeDescriptions, state.vertexAttributeDescriptionCount});
    add(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT,
        [input, &vk = vk_](VkCommandBuffer commands) { input.record(vk, commands); });
  }

  void tessellation(const VkPipelineTessellationStateCreateInfo& state) {
    const auto origin = chained_or<VkPipelineTessellationDomainOriginStateCreateInfo>(
        state.pNext, {VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_DOMAIN_ORIGIN_STATE_CREATE_INFO});
    set(VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT, vk_.CmdSetPatchControlPointsEXT, state.patchControlPoints);
    set(VK_DYNAMIC_STATE_TESSELLATION_DOMAIN_ORIGIN_EXT, vk_.CmdSetTessellationDomainOriginEXT, origin.domainOrigin);
  }

  void rasterization(const VkPipelineRasterizationStateCreateInfo& state) {
    set(VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT, vk_.CmdSetDepthClampEnableEXT, state.depthClampEnable);
    set(VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE, vk_.CmdSetRasterizerDiscardEnable, state.rasterizerDiscardEnable);
    set(VK_DYNAMIC_STATE_POLYGON_MODE_EXT, vk_.CmdSetPolygonModeEXT, state.polygonMode);
    set(VK_DYNAMIC_STATE_CULL_MODE, vk_.CmdSetCullMode, state.cullMode);
    set(VK_DYNAMIC_STATE_FRONT_FACE, vk_.CmdSetFrontFace, state.frontFace);
    set(VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE, vk_.CmdSetDepthBiasEnable, state.depthBiasEnable);
    set(VK_DYNAMIC_STATE_DEPTH_BIAS, vk_.CmdSetDepthBias, state.depthBiasConstantFactor, state.depthBiasClamp,
        state.depthBiasSlopeFactor);
    set(VK_DYNAMIC_STATE_LINE_WIDTH, vk_.CmdSetLineWidth, state.lineWidth);
  }

  // An enabled extension's state must be set even where the pipeline leaves it at its default.
  void rasterization_extensions(const VkPipelineRasterizationStateCreateInfo& state) {
    if (device_.has_enabled(VK_EXT_TRANSFORM_FEEDBACK_EXTENSION_NAME)) {
      const auto stream = chained_or<VkPipelineRasterizationStateStreamCreateInfoEXT>(
          state.pNext, {VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_STREAM_CREATE_INFO_EXT});
      set(VK_DYNAMIC_STATE_RASTERIZATION_STREAM_EXT, vk_.CmdSetRasterizationStreamEXT, stream.rasterizationStream);
    }
    if (device_.has_enabled(VK_EXT_PROVOKING_VERTEX_EXTENSION_NAME)) {
      const auto provoking = chained_or<VkPipelineRasterizationProvokingVertexStateCreateInfoEXT>(
          state.pNext, {VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT});
      set(VK_DYNAMIC_STATE_PROVOKING_VERTEX_MODE_EXT, vk_.CmdSetProvokingVertexModeEXT, provoking.provokingVertexMode);
    }
    if (device_.has_enabled(VK_EXT_DEPTH_CLIP_ENABLE_EXTENSION_NAME)) {
      const auto clip = chained_or<VkPipelineRasterizationDepthClipStateCreateInfoEXT>(
          state.pNext, {.sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_DEPTH_CLIP_STATE_CREATE_INFO_EXT,
                        .depthClipEnable = !state.depthClampEnable});
      set(VK_DYNAMIC_STATE_DEPTH_CLIP_ENABLE_EXT, vk_.CmdSetDepthClipEnableEXT, clip.depthClipEnable);
    }
    if (device_.has_enabled(VK_EXT_DEPTH_CLIP_CONTROL_EXTENSION_NAME)) {
      const auto control = chained_or<VkPipelineViewportDepthClipControlCreateInfoEXT>(
          info_.pViewportState ? info_.pViewportState->pNext : nullptr,
          {VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_DEPTH_CLIP_CONTROL_CREATE_INFO_EXT});
      set(VK_DYNAMIC_STATE_DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT, vk_.CmdSetDepthClipNegativeOneToOneEXT,
          control.negativeOneToOne);
    }
    if (device_.has_enabled(VK_KHR_LINE_RASTERIZATION_EXTENSION_NAME)) {
      const auto line = chained_or<VkPipelineRasterizationLineStateCreateInfo>(
          state.pNext, {VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO});
      set(VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT, vk_.CmdSetLineRasterizationModeEXT, line.lineRasterizationMode);
      set(VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT, vk_.CmdSetLineStippleEnableEXT, line.stippledLineEnable);
      if (line.stippledLineEnable) {
        set(VK_DYNAMIC_STATE_LINE_STIPPLE, vk_.CmdSetLineStipple, line.lineStippleFactor, line.lineStipplePattern);
      }
    }
  }

  void multisample(const VkPipelineMultisampleStateCreateInfo& state) {
    if (state.sampleShadingEnable) throw std::logic_error("only its shader turns on a shader object's sample shading");
    const VkSampleCountFlagBits samples = state.rasterizationSamples;
    const VkSampleMask mask = state.pSampleMask ? *state.pSampleMask : ~0u;
    set(VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT, vk_.CmdSetRasterizationSamplesEXT, samples);
    add(VK_DYNAMIC_STATE_SAMPLE_MASK_EXT,
        [=, command = vk_.CmdSetSampleMaskEXT](VkCommandBuffer commands) { command(commands, samples, &mask); });
    set(VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT, vk_.CmdSetAlphaToCoverageEnableEXT, state.alphaToCoverageEnable);
    set(VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT, vk_.CmdSetAlphaToOneEnableEXT, state.alphaToOneEnable);
  }

  void depth_stencil(const VkPipelineDepthStencilStateCreateInfo& state) {
    set(VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, vk_.CmdSetDepthTestEnable, state.depthTestEnable);
    set(VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE, vk_.CmdSetDepthWriteEnable, state.depthWriteEnable);
    set(VK_DYNAMIC_STATE_DEPTH_COMPARE_OP, vk_.CmdSetDepthCompareOp, state.depthCompareOp);
    set(VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE, vk_.CmdSetDepthBoundsTestEnable, state.depthBoundsTestEnable);
    set(VK_DYNAMIC_STATE_DEPTH_BOUNDS, vk_.CmdSetDepthBounds, state.minDepthBounds, state.maxDepthBounds);
    set(VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE, vk_.CmdSetStencilTestEnable, state.stencilTestEnable);
    stencil(VK_STENCIL_FACE_FRONT_BIT, state.front);
    stencil(VK_STENCIL_FACE_BACK_BIT, state.back);
  }

  void stencil(VkStencilFaceFlags face, const VkStencilOpState& state) {
    set(VK_DYNAMIC_STATE_STENCIL_OP, vk_.CmdSetStencilOp, face, state.failOp, state.passOp, state.depthFailOp,
        state.compareOp);
    set(VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK, vk_.CmdSetStencilCompareMask, face, state.compareMask);
    set(VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, vk_.CmdSetStencilWriteMask, face, state.writeMask);
    set(VK_DYNAMIC_STATE_STENCIL_REFERENCE, vk_.CmdSetStencilReference, face, state.reference);
  }

  void blend(const VkPipelineColorBlendStateCreateInfo& state) {
    set(VK_DYNAMIC_STATE_LOGIC_OP_ENABLE_EXT, vk_.CmdSetLogicOpEnableEXT, state.logicOpEnable);
    set(VK_DYNAMIC_STATE_LOGIC_OP_EXT, vk_.CmdSetLogicOpEXT, state.logicOp);
    add(VK_DYNAMIC_STATE_BLEND_CONSTANTS, [state, command = vk_.CmdSetBlendConstants](VkCommandBuffer commands) {
      command(commands, state.blendConstants);
    });
    if (state.attachmentCount == 0) return;
    std::vector<VkBool32> enables;
    std::vector<VkColorBlendEquationEXT> equations;
    std::vector<VkColorComponentFlags> masks;
    for (const VkPipelineColorBlendAttachmentState& one : std::span(state.pAttachments, state.attachmentCount)) {
      enables.push_back(one.blendEnable);
      equations.push_back({one.srcColorBlendFactor, one.dstColorBlendFactor, one.colorBlendOp, one.srcAlphaBlendFactor,
                           one.dstAlphaBlendFactor, one.alphaBlendOp});
      masks.push_back(one.colorWriteMask);
    }
    set_for_attachments(VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT, vk_.CmdSetColorBlendEnableEXT, enables);
    set_for_attachments(VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT, vk_.CmdSetColorBlendEquationEXT, equations);
    set_for_attachments(VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT, vk_.CmdSetColorWriteMaskEXT, masks);
    if (device_.has_enabled(VK_EXT_COLOR_WRITE_ENABLE_EXTENSION_NAME)) color_writes(state);
  }

  void color_writes(const VkPipelineColorBlendStateCreateInfo& state) {
    const auto given = chained_or<VkPipelineColorWriteCreateInfoEXT>(
        state.pNext, {VK_STRUCTURE_TYPE_PIPELINE_COLOR_WRITE_CREATE_INFO_EXT});
    std::vector<VkBool32> enables(given.pColorWriteEnables, given.pColorWriteEnables + given.attachmentCount);
    enables.resize(state.attachmentCount, VK_TRUE);
    add(VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT,
        [enables, command = vk_.CmdSetColorWriteEnableEXT](VkCommandBuffer commands) {
          command(commands, uint32_t(enables.size()), enables.data());
        });
  }

  void feedback_loops() {
    VkImageAspectFlags aspects = 0;
    if (info_.flags & VK_PIPELINE_CREATE_COLOR_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT) aspects |= VK_IMAGE_ASPECT_COLOR_BIT;
    if (info_.flags & VK_PIPELINE_CREATE_DEPTH_STENCIL_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT) {
      aspects |= VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
    }
    set(VK_DYNAMIC_STATE_ATTACHMENT_FEEDBACK_LOOP_ENABLE_EXT, vk_.CmdSetAttachmentFeedbackLoopEnableEXT, aspects);
  }

  const Device& device_;
  const Api& vk_;
  const VkGraphicsPipelineCreateInfo& info_;
  std::vector<StateCommand> commands_;
};

}  // namespace

std::vector<StateCommand> state_commands(const Device& device, const VkGraphicsPipelineCreateInfo& info) {
  return StateTranslator(device, info).translate();
}

DynamicVertexInput::DynamicVertexInput(std::span<const VertexBinding> bindings,
                                       std::span<const VkVertexInputAttributeDescription> attributes) {
  for (const auto& [binding, stride, rate, divisor] : bindings) {
    bindings_.push_back(
        {VK_STRUCTURE_TYPE_VERTEX_INPUT_BINDING_DESCRIPTION_2_EXT, nullptr, binding, stride, rate, divisor});
  }
  for (const auto& [location, binding, format, offset] : attributes) {
    attributes_.push_back(
        {VK_STRUCTURE_TYPE_VERTEX_INPUT_ATTRIBUTE_DESCRIPTION_2_EXT, nullptr, location, binding, format, offset});
  }
}

void DynamicVertexInput::record(const Api& vk, VkCommandBuffer commands) const {
  vk.CmdSetVertexInputEXT(commands, uint32_t(bindings_.size()), bindings_.data(), uint32_t(attributes_.size()),
                          attributes_.data());
}

}  // namespace client
