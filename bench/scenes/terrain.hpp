// Hills at 1080p: 1,024 quad patches, tessellated at levels from 12 to 28 by their distance, displaced and lit.
#pragma once

#include "bench/scene.hpp"

namespace bench {

SceneRecipe terrain();

}  // namespace bench
