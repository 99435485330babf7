// The routine that takes vectors of quads through the fragment shader and the per-fragment operations, all at once.
#pragma once

#include "ir/polls.hpp"
#include "raster/setup/geometry.hpp"
#include "raster/tiles/quad_list.hpp"

namespace retriever::raster {

// All that shapes the routine, besides the shaders. State that can have no effect is left at its default.
struct FragmentKey {
  // `corners` is that of the last stage's primitives.
  FragmentKey(const FragmentState& given, const PrimitiveState& primitive, uint32_t corners, const Linkage& linkage,
              const RenderTarget& target, const ConstantWords& constant_words);

  FragmentState state;
  ConstantWords constant_words;
  std::array<VkFormat, max_colour_attachments> colour_formats{};  // Undefined where nothing is written.
  VkFormat depth_format = VK_FORMAT_UNDEFINED;
  VkBool32 depth_bias = VK_FALSE;
  VkBool32 points = VK_FALSE;
  VkBool32 smooth_lines = VK_FALSE;
  VkBool32 layered = VK_FALSE;  // Each primitive's record names its layer.
  VkBool32 area_cuts_quads = VK_FALSE;
};

// The routine's first parameter: what draws with the same state share.
struct FragmentData {
  FragmentData(const FragmentValues& values, const Geometry& geometry, const RenderTarget& target);

  const RenderTarget* target;
  FragmentValues values;
  float depth_bias_unit;
  float depth_bias_constant;
  float depth_bias_clamp;
  float depth_bias_slope;
  float line_width;
  std::array<std::array<float, 2>, max_viewports> depth_limits{};
};

struct FragmentCounters {
  uint64_t samples_passed = 0;
  uint64_t invocations = 0;
};

// Its second.
struct FragmentWork {
  const QuadSource* sources;
  const uint32_t* places;  // Of the first vector, in the same QuadList.
  uint32_t vector_count;   // At least 1.
  uint32_t view;
  const void* resources;
  ir::PolledWords* polled;
  // These are for fragment_steps.hpp.
  uint16_t* passed;
  std::byte* inputs;
  std::byte* outputs;
  FragmentCounters* counters;
};

// In lowered form. `shader` may be null.
ir::Function generate_fragment_routine(const FragmentKey& key, const Linkage& linkage, const ir::Shader* shader);

}  // namespace retriever::raster
