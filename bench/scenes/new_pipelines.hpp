// A test suite's life: make a pipeline, draw a lit, textured ball at 256x256 with it, read that back and destroy it.
#pragma once

#include "bench/scene.hpp"

namespace bench {

// A frame does that `count` times, and no two pipelines of a process have the same shaders.
// The picture is the last frame's read-backs, one below another.
SceneRecipe new_pipelines(uint32_t count);

}  // namespace bench
