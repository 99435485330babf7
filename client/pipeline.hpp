// Graphics and compute pipelines with their layouts, described by designated initialisers.
#pragma once

#include <functional>
#include <memory>
#include <span>

#include "client/device.hpp"

namespace client {

using Spirv = std::span<const uint32_t>;

// Every layout has push constants of the size that all devices support, visible to all stages.
constexpr uint32_t push_constant_bytes = 128;
constexpr VkPushConstantRange push_constant_range{VK_SHADER_STAGE_ALL, 0, push_constant_bytes};

struct VertexBinding {
  uint32_t binding = 0;
  uint32_t stride = 0;
  VkVertexInputRate rate = VK_VERTEX_INPUT_RATE_VERTEX;
  uint32_t divisor = 1;
};

constexpr VkPipelineColorBlendAttachmentState no_blend{.colorWriteMask = 0xf};
constexpr VkPipelineColorBlendAttachmentState alpha_blend{VK_TRUE,
                                                          VK_BLEND_FACTOR_SRC_ALPHA,
                                                          VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
                                                          VK_BLEND_OP_ADD,
                                                          VK_BLEND_FACTOR_ONE,
                                                          VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
                                                          VK_BLEND_OP_ADD,
                                                          0xf};
constexpr VkPipelineColorBlendAttachmentState additive_blend{VK_TRUE,
                                                             VK_BLEND_FACTOR_ONE,
                                                             VK_BLEND_FACTOR_ONE,
                                                             VK_BLEND_OP_ADD,
                                                             VK_BLEND_FACTOR_ONE,
                                                             VK_BLEND_FACTOR_ONE,
                                                             VK_BLEND_OP_ADD,
                                                             0xf};

// How a description becomes something to bind. Every way must draw the same.
enum class Construction {
  whole,
  // Four graphics pipeline libraries, linked without or with link-time optimisation.
  libraries,
  optimized_libraries,
  // A shader object for each stage. Binding sets all state that the description does not call dynamic.
  shader_objects,
  linked_shader_objects,
  // Unlinked shader objects that are made again from their binaries.
  shader_binaries,
};

// The device extensions that a construction needs.
std::vector<const char*> extensions_for(Construction construction);

// The structs that vkCreateGraphicsPipelines is about to get; `info` points at the others.
struct GraphicsState {
  VkGraphicsPipelineCreateInfo info;
  VkPipelineRenderingCreateInfo rendering;
  // Those that the description has, in the order in which they run.
  VkPipelineShaderStageCreateInfo stages[5];
  VkPipelineVertexInputStateCreateInfo vertex_input;
  VkPipelineInputAssemblyStateCreateInfo input_assembly;
  VkPipelineTessellationStateCreateInfo tessellation;
  VkPipelineViewportStateCreateInfo viewport;
  VkPipelineRasterizationStateCreateInfo rasterization;
  VkPipelineMultisampleStateCreateInfo multisample;
  VkPipelineDepthStencilStateCreateInfo depth_stencil;
  VkPipelineColorBlendStateCreateInfo blend;
  VkPipelineDynamicStateCreateInfo dynamic;
};

struct GraphicsDescription {
  Spirv vertex;
  Spirv tessellation_control;
  Spirv tessellation_evaluation;
  Spirv geometry;
  // Without a fragment shader the rasteriser is off.
  Spirv fragment;
  // The 32-bit specialisation constants 0, 1, 2... of every stage.
  std::vector<uint32_t> constants;
  std::vector<VertexBinding> bindings;
  // {location, binding, format, offset}
  std::vector<VkVertexInputAttributeDescription> attributes;
  VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
  bool primitive_restart = false;
  // For VK_PRIMITIVE_TOPOLOGY_PATCH_LIST.
  uint32_t patch_control_points = 0;
  uint32_t viewports = 1;
  VkCullModeFlags cull = VK_CULL_MODE_NONE;
  VkFrontFace front_face = VK_FRONT_FACE_COUNTER_CLOCKWISE;
  std::vector<VkFormat> color_formats = {VK_FORMAT_R8G8B8A8_UNORM};
  // A depth format turns on the depth test and depth writes.
  VkFormat depth_format = VK_FORMAT_UNDEFINED;
  VkCompareOp depth_compare = VK_COMPARE_OP_LESS;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
  VkPipelineColorBlendAttachmentState blend = no_blend;
  std::vector<VkDescriptorSetLayout> set_layouts;
  // Beside the viewport and the scissor, which are always dynamic.
  std::vector<VkDynamicState> dynamic_states;
  VkPipelineCache cache = VK_NULL_HANDLE;
  Construction construction = Construction::whole;
  // Changes whatever the fields above do not reach.
  std::function<void(GraphicsState&)> edit;
};

struct ComputeDescription {
  Spirv compute;
  std::vector<uint32_t> constants;
  std::vector<VkDescriptorSetLayout> set_layouts;
  // There are no compute libraries, so those constructions give a whole pipeline.
  Construction construction = Construction::whole;
  VkPipelineCreateFlags flags = 0;
};

class ShaderObjects;

class Pipeline {
 public:
  Pipeline() = default;
  static Pipeline graphics(const Device& device, const GraphicsDescription& description);
  static Pipeline compute(const Device& device, const ComputeDescription& description);

  operator VkPipeline() const { return pipeline_; }
  // Null unless the construction is one of shader objects, which have no VkPipeline.
  const ShaderObjects* shader_objects() const { return shader_objects_.get(); }
  VkPipelineLayout layout() const { return layout_; }
  VkPipelineBindPoint bind_point() const { return bind_point_; }

 private:
  Pipeline(const Device& device, VkPipelineBindPoint bind_point, std::span<const VkDescriptorSetLayout> set_layouts);

  VkPipelineBindPoint bind_point_ = VK_PIPELINE_BIND_POINT_GRAPHICS;
  Owned<VkPipelineLayout> layout_;
  std::vector<Owned<VkPipeline>> libraries_;
  Owned<VkPipeline> pipeline_;
  std::shared_ptr<const ShaderObjects> shader_objects_;
};

}  // namespace client
