// The fixed-function state of a draw, and the attachments that it renders to.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>

#include "texture/layout/surface.hpp"

namespace retriever::raster {

constexpr unsigned max_colour_attachments = 8;
constexpr unsigned max_viewports = 16;
constexpr unsigned max_framebuffer_size = 16384;
constexpr unsigned max_framebuffer_layers = 2048;
constexpr unsigned max_views = 8;
constexpr unsigned max_samples = 8;  // Any power of two up to this.
constexpr unsigned subpixel_bits = 8;
constexpr float max_point_size = 256;  // From 1, in steps of 1/128.
constexpr float max_line_width = 256;  // Likewise.

// For the ops of VK_EXT_blend_operation_advanced.
struct AdvancedBlend {
  bool source_premultiplied = true;
  bool destination_premultiplied = true;
  uint8_t overlap = VK_BLEND_OVERLAP_UNCORRELATED_EXT;
  bool clamps_results = false;
};

struct BlendState {
  bool is_advanced() const { return colour_op > VK_BLEND_OP_MAX; }

  VkBool32 enable = VK_FALSE;
  VkBlendFactor source_colour = VK_BLEND_FACTOR_ONE;
  VkBlendFactor destination_colour = VK_BLEND_FACTOR_ZERO;
  VkBlendOp colour_op = VK_BLEND_OP_ADD;
  VkBlendFactor source_alpha = VK_BLEND_FACTOR_ONE;
  VkBlendFactor destination_alpha = VK_BLEND_FACTOR_ZERO;
  VkBlendOp alpha_op = VK_BLEND_OP_ADD;
  VkColorComponentFlags write_mask = 0;
  AdvancedBlend advanced;
};

struct StencilOps {
  bool changes() const { return (fail | pass | depth_fail) != VK_STENCIL_OP_KEEP; }

  VkStencilOp fail = VK_STENCIL_OP_KEEP;
  VkStencilOp pass = VK_STENCIL_OP_KEEP;
  VkStencilOp depth_fail = VK_STENCIL_OP_KEEP;
  VkCompareOp compare = VK_COMPARE_OP_ALWAYS;
};

// Hexadecimal digit n of each is a coordinate of sample n, from the pixel's top left corner.
struct SampleLocations {
  static constexpr uint32_t bits = 4;
  static constexpr uint32_t steps = 1 << bits;

  uint32_t x = 0;
  uint32_t y = 0;
};

// What shapes the fragment routine.
struct FragmentState {
  uint32_t samples = 1;
  uint32_t sample_mask = ~0U;
  VkBool32 has_sample_locations = VK_FALSE;  // Otherwise they are the standard ones.
  SampleLocations sample_locations;
  VkBool32 sample_shading = VK_FALSE;  // Enabled, with minSampleShading * samples > 1.
  VkBool32 alpha_to_coverage = VK_FALSE;
  VkBool32 alpha_to_one = VK_FALSE;
  VkBool32 depth_test = VK_FALSE;
  VkBool32 depth_write = VK_FALSE;
  VkCompareOp depth_compare = VK_COMPARE_OP_ALWAYS;
  VkBool32 depth_bounds_test = VK_FALSE;
  VkBool32 stencil_test = VK_FALSE;
  std::array<StencilOps, 2> stencil{};         // Front, back.
  VkBool32 depth_stencil_feedback = VK_FALSE;  // The shader may sample them, so they are written after it.
  VkBool32 logic_op_enable = VK_FALSE;
  VkLogicOp logic_op = VK_LOGIC_OP_COPY;
  std::array<BlendState, max_colour_attachments> blend{};
  // The shader's output location for each attachment, or VK_ATTACHMENT_UNUSED.
  std::array<uint32_t, max_colour_attachments> locations{0, 1, 2, 3, 4, 5, 6, 7};
};

struct StencilValues {
  uint32_t compare_mask = 0;
  uint32_t write_mask = 0;
  uint32_t reference = 0;
};

// What the fragment routine reads as data.
struct FragmentValues {
  std::array<float, 4> blend_constants{};
  std::array<StencilValues, 2> stencil{};  // Front, back.
  float min_depth_bound = 0;
  float max_depth_bound = 1;
};

// From vertices to covered samples.
struct PrimitiveState {
  VkPrimitiveTopology topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
  bool primitive_restart = false;
  bool provoking_vertex_last = false;
  bool rasterizer_discard = false;
  bool depth_clamp = false;
  bool depth_clip = true;
  bool depth_negative_one_to_one = false;
  VkPolygonMode polygon_mode = VK_POLYGON_MODE_FILL;
  VkCullModeFlags cull_mode = VK_CULL_MODE_NONE;
  VkFrontFace front_face = VK_FRONT_FACE_COUNTER_CLOCKWISE;
  bool depth_bias = false;
  float depth_bias_constant = 0;
  float depth_bias_clamp = 0;
  float depth_bias_slope = 0;
  VkDepthBiasRepresentationEXT depth_bias_representation =
      VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORMAT_EXT;
  bool is_depth_bias_exact = false;
  bool is_depth_unrestricted = false;  // A floating-point attachment takes depths outside [0, 1].
  bool has_clamp_range = false;        // It takes the place of each viewport's range.
  std::array<float, 2> clamp_range{};
  float line_width = 1;
  VkLineRasterizationMode line_mode = VK_LINE_RASTERIZATION_MODE_DEFAULT;  // The default is strict: rectangular.
  bool line_stipple = false;
  uint32_t line_stipple_factor = 1;
  uint16_t line_stipple_pattern = 0xFFFF;
  uint32_t patch_vertices = 0;
  bool has_lower_left_origin = false;  // Of the tessellation domain.
  uint32_t stream = 0;                 // The one that is rasterised.
};

struct ViewportState {
  VkViewport viewport{};
  VkRect2D scissor{};
};

// An attachment that is absent has a null address. Each address is that of the view's first layer.
struct RenderTarget {
  std::array<texture::Surface, max_colour_attachments> colours{};
  texture::Surface depth;
  texture::Surface stencil;
  VkRect2D area{};
  uint32_t layer_count = 1;
  uint32_t view_mask = 0;
};

// Fills a rectangle of one attachment, in every sample. With multiview it fills the views instead of these layers.
struct Clear {
  static constexpr uint32_t depth = max_colour_attachments;
  static constexpr uint32_t stencil = max_colour_attachments + 1;

  uint32_t attachment = 0;  // A colour attachment's index, or one of the two above.
  VkClearValue value{};
  VkRect2D rectangle{};
  uint32_t first_layer = 0;
  uint32_t layer_count = 1;
};

}  // namespace retriever::raster
