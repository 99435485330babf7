// A game engine's frame at 720p, from the shadow map to tone mapping, by the two usual routes.
#pragma once

#include "bench/engine/materials.hpp"
#include "bench/scene.hpp"

namespace bench {

// Each object is shaded with four lights into 4x multisampled RGBA16F, which is resolved.
SceneRecipe forward(Maps maps);

// The objects fill a G-buffer of three attachments. Passes over the screen add ambient occlusion and 32 lights.
SceneRecipe deferred();

}  // namespace bench
