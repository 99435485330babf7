// Workloads whose cost is all in their fragments.
#pragma once

#include "bench/scene.hpp"

namespace bench {

// Blended layers over the whole of 1080p, each a trilinear texture at its own angle and scale.
SceneRecipe fill(uint32_t layers, VkFormat format = VK_FORMAT_R8G8B8A8_UNORM);

// One layer at 1080p that reads more: 5x5 unfiltered texels, eight textures, or one of 64 by a non-uniform index.
SceneRecipe blur();
SceneRecipe maps();
SceneRecipe bindless();

// A ray marcher at 720p, whose neighbouring pixels leave its loop at different times.
SceneRecipe shade();

// The same size, with a shader whose pixels each index a local array in their own way.
SceneRecipe histogram();

}  // namespace bench
