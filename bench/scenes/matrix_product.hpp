// A compute shader that multiplies two square matrices in 16x16 tiles, through shared memory with barriers.
#pragma once

#include "bench/scene.hpp"

namespace bench {

// `size` is a multiple of 16. The picture is the product in shades of grey.
SceneRecipe matrix_product(uint32_t size);

}  // namespace bench
