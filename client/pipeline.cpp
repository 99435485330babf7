#include "client/pipeline.hpp"

#include <algorithm>

#include "client/libraries.hpp"
#include "client/shader_objects.hpp"

namespace client {
namespace {

bool uses_libraries(Construction construction) {
  return construction == Construction::libraries || construction == Construction::optimized_libraries;
}

bool uses_shader_objects(Construction construction) {
  return construction != Construction::whole && !uses_libraries(construction);
}

// The storage that the stages' specialisation info points into.
class Specialization {
 public:
  explicit Specialization(std::span<const uint32_t> constants) {
    for (uint32_t id = 0; id < constants.size(); ++id) entries_.push_back({id, 4 * id, 4});
    info_ = {uint32_t(entries_.size()), entries_.data(), constants.size_bytes(), constants.data()};
  }

  const VkSpecializationInfo* info() const { return entries_.empty() ? nullptr : &info_; }

 private:
  std::vector<VkSpecializationMapEntry> entries_;
  VkSpecializationInfo info_{};
};

Owned<VkShaderModule> make_module(const Device& device, Spirv code) {
  const VkShaderModuleCreateInfo info{
      .sType = VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, .codeSize = code.size_bytes(), .pCode = code.data()};
  return device.create(device.vk.CreateShaderModule, device.vk.DestroyShaderModule, info, "vkCreateShaderModule");
}

// The stages of one program, with their modules unless they are to become shader objects.
struct Stages {
  Stages(const Device& device, Construction construction, std::span<const uint32_t> constants,
         std::initializer_list<std::pair<VkShaderStageFlagBits, Spirv>> candidates)
      : specialization(constants) {
    for (const auto& [stage, words] : candidates) {
      if (words.empty()) continue;
      code.push_back(words);
      modules.push_back(uses_shader_objects(construction) ? Owned<VkShaderModule>() : make_module(device, words));
      infos.push_back({.sType = VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO,
                       .stage = stage,
                       .module = modules.back(),
                       .pName = "main",
                       .pSpecializationInfo = specialization.info()});
    }
  }

  Specialization specialization;
  std::vector<Spirv> code;
  std::vector<Owned<VkShaderModule>> modules;
  std::vector<VkPipelineShaderStageCreateInfo> infos;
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
          .tessellation = {.sType = VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_STATE_CREATE_INFO,
                           .patchControlPoints = description.patch_control_points},
          .viewport = {.sType = VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_STATE_CREATE_INFO,
                       .viewportCount = description.viewports,
                       .scissorCount = description.viewports},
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

std::vector<const char*> extensions_for(Construction construction) {
  if (uses_libraries(construction)) return {VK_EXT_GRAPHICS_PIPELINE_LIBRARY_EXTENSION_NAME};
  if (uses_shader_objects(construction)) return {VK_EXT_SHADER_OBJECT_EXTENSION_NAME};
  return {};
}

Pipeline::Pipeline(const Device& device, VkPipelineBindPoint bind_point,
                   std::span<const VkDescriptorSetLayout> set_layouts)
    : bind_point_(bind_point) {
  const VkPipelineLayoutCreateInfo info{.sType = VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO,
                                        .setLayoutCount = uint32_t(set_layouts.size()),
                                        .pSetLayouts = set_layouts.data(),
                                        .pushConstantRangeCount = 1,
                                        .pPushConstantRanges = &push_constant_range};
  layout_ =
      device.create(device.vk.CreatePipelineLayout, device.vk.DestroyPipelineLayout, info, "vkCreatePipelineLayout");
}

Pipeline Pipeline::graphics(const Device& device, const GraphicsDescription& description) {
  Pipeline pipeline(device, VK_PIPELINE_BIND_POINT_GRAPHICS, description.set_layouts);
  const Stages stages(device, description.construction, description.constants,
                      {{VK_SHADER_STAGE_VERTEX_BIT, description.vertex},
                       {VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT, description.tessellation_control},
                       {VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT, description.tessellation_evaluation},
                       {VK_SHADER_STAGE_GEOMETRY_BIT, description.geometry},
                       {VK_SHADER_STAGE_FRAGMENT_BIT, description.fragment}});
  const VertexInput vertex_input(description);
  const std::vector blends(description.color_formats.size(), description.blend);
  std::vector<VkDynamicState> dynamic_states{VK_DYNAMIC_STATE_VIEWPORT, VK_DYNAMIC_STATE_SCISSOR};
  dynamic_states.insert(dynamic_states.end(), description.dynamic_states.begin(), description.dynamic_states.end());

  GraphicsState state = fixed_function_state(description);
  std::ranges::copy(stages.infos, state.stages);
  state.vertex_input = vertex_input.info();
  state.blend = {.sType = VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_STATE_CREATE_INFO,
                 .attachmentCount = uint32_t(blends.size()),
                 .pAttachments = blends.data()};
  state.dynamic = {.sType = VK_STRUCTURE_TYPE_PIPELINE_DYNAMIC_STATE_CREATE_INFO,
                   .dynamicStateCount = uint32_t(dynamic_states.size()),
                   .pDynamicStates = dynamic_states.data()};
  state.info = {.sType = VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_CREATE_INFO,
                .pNext = &state.rendering,
                .stageCount = uint32_t(stages.infos.size()),
                .pStages = state.stages,
                .pVertexInputState = &state.vertex_input,
                .pInputAssemblyState = &state.input_assembly,
                .pTessellationState = description.tessellation_control.empty() ? nullptr : &state.tessellation,
                .pViewportState = &state.viewport,
                .pRasterizationState = &state.rasterization,
                .pMultisampleState = &state.multisample,
                .pDepthStencilState = &state.depth_stencil,
                .pColorBlendState = &state.blend,
                .pDynamicState = &state.dynamic,
                .layout = pipeline.layout_};
  if (description.edit) description.edit(state);

  if (uses_shader_objects(description.construction)) {
    pipeline.shader_objects_ = std::make_shared<ShaderObjects>(
        device, description.construction,
        ShaderSources{{state.stages, stages.code.size()}, stages.code, description.set_layouts}, &state.info);
  } else if (uses_libraries(description.construction)) {
    const bool optimize = description.construction == Construction::optimized_libraries;
    pipeline.libraries_ = make_libraries(device, description.cache, state.info, optimize);
    pipeline.pipeline_ = link_libraries(device, description.cache, state.info, pipeline.libraries_, optimize);
  } else {
    pipeline.pipeline_ = make_graphics_pipeline(device, description.cache, state.info);
  }
  return pipeline;
}

Pipeline Pipeline::compute(const Device& device, const ComputeDescription& description) {
  Pipeline pipeline(device, VK_PIPELINE_BIND_POINT_COMPUTE, description.set_layouts);
  const Stages stages(device, description.construction, description.constants,
                      {{VK_SHADER_STAGE_COMPUTE_BIT, description.compute}});
  if (uses_shader_objects(description.construction)) {
    pipeline.shader_objects_ = std::make_shared<ShaderObjects>(
        device, description.construction, ShaderSources{stages.infos, stages.code, description.set_layouts}, nullptr);
    return pipeline;
  }
  const VkComputePipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                         .flags = description.flags,
                                         .stage = stages.infos.at(0),
                                         .layout = pipeline.layout_};
  VkPipeline handle = VK_NULL_HANDLE;
  check(device.vk.CreateComputePipelines(device, VK_NULL_HANDLE, 1, &info, nullptr, &handle),
        "vkCreateComputePipelines");
  pipeline.pipeline_ = {device, handle, device.vk.DestroyPipeline};
  return pipeline;
}

}  // namespace client
