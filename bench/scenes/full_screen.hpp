// Workloads whose cost is all in their fragments.
#pragma once

#include "bench/scene.hpp"

namespace bench {

// Blended layers over the whole of 1080p, each a trilinear texture at its own angle and scale.
SceneRecipe fill(uint32_t layers);

// A ray marcher at 720p, whose neighbouring pixels leave its loop at different times.
SceneRecipe shade();

}  // namespace bench
