// Generated materials: bricks, tiles, planks and metal plates, each as three mipmapped maps.
#pragma once

#include "client/descriptors.hpp"
#include "client/image.hpp"

namespace bench {

enum class Maps {
  // Four bytes a texel.
  plain,
  // BC7 for the colour, BC5 for the normal and BC1 for the rest.
  compressed,
};

constexpr uint32_t material_count = 6;

struct Material {
  Material(const client::Device& device, uint32_t number, Maps maps, VkSampler sampler);

  client::Image base_color, normal;
  // Occlusion, roughness and metalness.
  client::Image properties;
  // The three maps in that order.
  client::Descriptors descriptors;
};

}  // namespace bench
