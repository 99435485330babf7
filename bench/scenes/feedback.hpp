// A million particles of 32 bytes, moved one step by a vertex shader and captured by transform feedback.
#pragma once

#include "bench/scene.hpp"

namespace bench {

constexpr size_t feedback_bytes = 32'000'000;

// Every frame takes the same step, so that the result does not depend on their number. The picture has two pixels for
// each particle: the change of its position in the left half, and that of its velocity in the right.
SceneRecipe feedback();

}  // namespace bench
