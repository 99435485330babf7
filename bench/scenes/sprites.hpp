// Many instances of a small, flat shape at 1080p.
#pragma once

#include "bench/scene.hpp"

namespace bench {

struct SpriteOptions {
  uint32_t instances = 250'000;
  // Of each instance: 1 is a point, 4 a quad of about 3x3 pixels, and more a strip that winds outward.
  uint32_t vertices = 4;
  uint32_t color_divisor = 1;
  // Draws each quad as a list of six indices.
  bool indexed = false;
  bool indirect = false;
  bool dynamic_input = false;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
};

SceneRecipe sprites(const SpriteOptions& options);

// The picture of the default sprites, whose quads a geometry shader makes from points.
SceneRecipe billboards();

}  // namespace bench
