// Graphics and compute pipelines with their layouts, described by designated initialisers.
#pragma once

#include <functional>
#include <span>

#include "client/device.hpp"

namespace client {

using Spirv = std::span<const uint32_t>;

// Every layout has push constants of the size that all devices support, visible to all stages.
constexpr uint32_t push_constant_bytes = 128;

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

// The structs that vkCreateGraphicsPipelines is about to get; `info` points at the others.
struct GraphicsState {
  VkGraphicsPipelineCreateInfo info;
  VkPipelineRenderingCreateInfo rendering;
  VkPipelineShaderStageCreateInfo stages[2];
  VkPipelineVertexInputStateCreateInfo vertex_input;
  VkPipelineInputAssemblyStateCreateInfo input_assembly;
  VkPipelineViewportStateCreateInfo viewport;
  VkPipelineRasterizationStateCreateInfo rasterization;
  VkPipelineMultisampleStateCreateInfo multisample;
  VkPipelineDepthStencilStateCreateInfo depth_stencil;
  VkPipelineColorBlendStateCreateInfo blend;
  VkPipelineDynamicStateCreateInfo dynamic;
};

struct GraphicsDescription {
  Spirv vertex;
  // Without a fragment shader the rasteriser is off.
  Spirv fragment;
  // The 32-bit specialisation constants 0, 1, 2... of both stages.
  std::vector<uint32_t> constants;
  std::vector<VertexBinding> bindings;
  // {location, binding, format, offset}
  std::vector<VkVertexInputAttributeDescription> attributes;
  VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
  bool primitive_restart = false;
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
  // Changes whatever the fields above do not reach.
  std::function<void(GraphicsState&)> edit;
};

struct ComputeDescription {
  Spirv compute;
  std::vector<uint32_t> constants;
  std::vector<VkDescriptorSetLayout> set_layouts;
};

class Pipeline {
 public:
  Pipeline() = default;
  static Pipeline graphics(const Device& device, const GraphicsDescription& description);
  static Pipeline compute(const Device& device, const ComputeDescription& description);

  operator VkPipeline() const { return pipeline_; }
  VkPipelineLayout layout() const { return layout_; }
  VkPipelineBindPoint bind_point() const { return bind_point_; }

 private:
  Pipeline(const Device& device, VkPipelineBindPoint bind_point, std::span<const VkDescriptorSetLayout> set_layouts);

  VkPipelineBindPoint bind_point_ = VK_PIPELINE_BIND_POINT_GRAPHICS;
  Owned<VkPipelineLayout> layout_;
  Owned<VkPipeline> pipeline_;
};

}  // namespace client
