#include "client/pipeline.hpp"

namespace client {
namespace {

// A shader module and the storage that its stage info points into.
class Stage {
 public:
  Stage(const Device& device, Spirv code, std::span<const uint32_t> constants) {
    if (code.empty()) return;
    const VkShaderModuleCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = code.size_bytes(), .pCode = code.data()};
    module_ = device.create(device.vk.CreateShaderModule, device.vk.DestroyShaderModule, info, "vkCreateShaderModule");
    for (uint32_t id = 0; id < constants.size(); ++id) entries_.push_back({id, 4 * id, 4});
    specialization_ = {uint32_t(entries_.size()), entries_.data(), constants.size_bytes(), constants.data()};
  }

  VkPipelineShaderStageCreateInfo info(VkShaderStageFlagBits stage) const {
    return {.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
            .stage = stage,
            .module = module_,
            .pName = "main",
            .pSpecializationInfo = entries_.empty() ? nullptr : &specialization_};
  }

 private:
  Owned<VkShaderModule> module_;
  std::vector<VkSpecializationMapEntry> entries_;
  VkSpecializationInfo specialization_{};
};

// The storage that the vertex input info points into.
class VertexInput {
 public:
  explicit VertexInput(const GraphicsDescription& description) : attributes_(description.attributes) {
    for (const VertexBinding& binding : description.bindings) {
      bindings_.push_back({binding.binding, binding.stride, binding.rate});
      if (binding.divisor != 1) divisors_.push_back({binding.binding, binding.divisor});
    }
    divisor_info_ = {.sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO,
                     .vertexBindingDivisorCount = uint32_t(divisors_.size()),
                     .pVertexBindingDivisors = divisors_.data()};
  }

  VkPipelineVertexInputStateCreateInfo info() const {
    return {.sType = VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_STATE_CREATE_INFO,
            .pNext = divisors_.empty() ? nullptr : &divisor_info_,
            .vertexBindingDescriptionCount = uint32_t(bindings_.size()),
            .pVertexBindingDescriptions = bindings_.data(),
            .vertexAttributeDescriptionCount = uint32_t(attributes_.size()),
            .pVertexAttributeDescriptions = attributes_.data()};
  }

 private:
  std::span<const VkVertexInputAttributeDescription> attributes_;
  std::vector<VkVertexInputBindingDescription> bindings_;
  std::vector<VkVertexInputBindingDivisorDescription> divisors_;
  VkPipelineVertexInputDivisorStateCreateInfo divisor_info_;
};

GraphicsState fixed_function_state(const GraphicsDescription& description) {
  const VkFormat depth = description.depth_format;
  const bool has_depth = depth != VK_FORMAT_UNDEFINED && depth != VK_FORMAT_S8_UINT;
  return {.rendering = {.sType = VK_STRUCTURE_TYPE_PIPELINE_RENDERING_CREATE_INFO,
                        .colorAttachmentCount = uint32_t(description.color_formats.size()),
                        .pColorAttachmentFormats = description.color_formats.data(),
                        .depthAttachmentFormat = has_depth ? depth : VK_FORMAT_UNDEFINED,
                        .stencilAttachmentFormat = depth >= VK_FORMAT_S8_UINT ? depth : VK_FORMAT_UNDEFINED},
          .input_assembly = {.sType = VK_STRUCTURE_TYPE_PIPELINE_INPUT_ASSEMBLY_STATE_CREATE_INFO,
                             .topology = description.topology,
                             .primitiveRestartEnable = description.primitive_restart},
          .viewport = {.sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
                       .viewportCount = 1,
                       .scissorCount = 1},
          .rasterization = {.sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_STATE_CREATE_INFO,
                            .rasterizerDiscardEnable = description.fragment.empty(),
                            .cullMode = description.cull,
                            .frontFace = description.front_face,
                            .lineWidth = 1},
          .multisample = {.sType = VK_STRUCTURE_TYPE_PIPELINE_MULTISAMPLE_STATE_CREATE_INFO,
                          .rasterizationSamples = description.samples},
          .depth_stencil = {.sType = VK_STRUCTURE_TYPE_PIPELINE_DEPTH_STENCIL_STATE_CREATE_INFO,
                            .depthTestEnable = has_depth,
                            .depthWriteEnable = has_depth,
                            .depthCompareOp = description.depth_compare,
                            .maxDepthBounds = 1}};
}

}  // namespace

Pipeline::Pipeline(const Device& device, VkPipelineBindPoint bind_point,
                   std::span<const VkDescriptorSetLayout> set_layouts)
    : bind_point_(bind_point) {
  const VkPushConstantRange range{VK_SHADER_STAGE_ALL, 0, push_constant_bytes};
  const VkPipelineLayoutCreateInfo info{.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                        .setLayoutCount = uint32_t(set_layouts.size()),
                                        .pSetLayouts = set_layouts.data(),
                                        .pushConstantRangeCount = 1,
                                        .pPushConstantRanges = &range};
  layout_ =
      device.create(device.vk.CreatePipelineLayout, device.vk.DestroyPipelineLayout, info, "vkCreatePipelineLayout");
}

Pipeline Pipeline::graphics(const Device& device, const GraphicsDescription& description) {
  Pipeline pipeline(device, VK_PIPELINE_BIND_POINT_GRAPHICS, description.set_layouts);
  const Stage vertex(device, description.vertex, description.constants);
  const Stage fragment(device, description.fragment, description.constants);
  const VertexInput vertex_input(description);
  const std::vector blends(description.color_formats.size(), description.blend);
  std::vector<VkDynamicState> dynamic_states{VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
  dynamic_states.insert(dynamic_states.end(), description.dynamic_states.begin(), description.dynamic_states.end());

  GraphicsState state = fixed_function_state(description);
  state.stages[0] = vertex.info(VK_SHADER_STAGE_VERTEX_BIT);
  state.stages[1] = fragment.info(VK_SHADER_STAGE_FRAGMENT_BIT);
  state.vertex_input = vertex_input.info();
  state.blend = {.sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                 .attachmentCount = uint32_t(blends.size()),
                 .pAttachments = blends.data()};
  state.dynamic = {.sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
                   .dynamicStateCount = uint32_t(dynamic_states.size()),
                   .pDynamicStates = dynamic_states.data()};
  state.info = {.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                .pNext = &state.rendering,
                .stageCount = description.fragment.empty() ? 1u : 2u,
                .pStages = state.stages,
                .pVertexInputState = &state.vertex_input,
                .pInputAssemblyState = &state.input_assembly,
                .pViewportState = &state.viewport,
                .pRasterizationState = &state.rasterization,
                .pMultisampleState = &state.multisample,
                .pDepthStencilState = &state.depth_stencil,
                .pColorBlendState = &state.blend,
                .pDynamicState = &state.dynamic,
                .layout = pipeline.layout_};
  if (description.edit) description.edit(state);

  VkPipeline handle = VK_NULL_HANDLE;
  check(device.vk.CreateGraphicsPipelines(device, description.cache, 1, &state.info, nullptr, &handle),
        "vkCreateGraphicsPipelines");
  pipeline.pipeline_ = {device, handle, device.vk.DestroyPipeline};
  return pipeline;
}

Pipeline Pipeline::compute(const Device& device, const ComputeDescription& description) {
  Pipeline pipeline(device, VK_PIPELINE_BIND_POINT_COMPUTE, description.set_layouts);
  const Stage stage(device, description.compute, description.constants);
  const VkComputePipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                         .stage = stage.info(VK_SHADER_STAGE_COMPUTE_BIT),
                                         .layout = pipeline.layout_};
  VkPipeline handle = VK_NULL_HANDLE;
  check(device.vk.CreateComputePipelines(device, VK_NULL_HANDLE, 1, &info, nullptr, &handle),
        "vkCreateComputePipelines");
  pipeline.pipeline_ = {device, handle, device.vk.DestroyPipeline};
  return pipeline;
}

}  // namespace client
