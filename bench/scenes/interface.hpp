// A user interface at 1080p: overlapping windows full of labelled widgets, blended into an sRGB attachment.
#pragma once

#include "bench/scene.hpp"

namespace bench {

// 1,500 draws, each of a rounded panel and its glyphs under a scissor of its own.
SceneRecipe interface();

}  // namespace bench
