// Emits the way from a coordinate to the texels around it, along one axis.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>

#include "ir/value.hpp"

namespace retriever::texture {

// For seamless cubes: the indices may be one past either edge.
constexpr auto address_mode_open = VK_SAMPLER_ADDRESS_MODE_MAX_ENUM;

struct Axis {
  VkSamplerAddressMode mode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
  bool unnormalised = false;
  bool linear = false;
  bool is_weighted = true;  // So a texel without weight may be any.
  ir::Bool nearest_lanes;   // If present: the lanes of a linear axis that take the nearest texel alone.
  ir::I32 size;
  ir::I32 offset;  // May be absent.
};

// The second of each pair, and the weight, are absent without linear filtering.
struct Taps {
  std::array<ir::I32, 2> index;       // In range, whatever the coordinate.
  std::array<ir::Bool, 2> is_border;  // Absent unless the mode has a border.
  ir::I32 weight_steps;               // Of the second, in 256ths, and below 256.
  bool are_adjacent = false;          // The texel after the first, which may be past the edge, serves as the second.

  ir::F32 weight() const;
};

Taps locate(const Axis& axis, ir::F32 coordinate);

}  // namespace retriever::texture
