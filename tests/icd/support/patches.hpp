// A pass that covers the canvas with bent quad patches of random levels.
#pragma once

#include "icd/support/canvas.hpp"

namespace support {

// The red of each patch is 1, and its green is its number. Blue and alpha are TessCoord.
Pass patch_grid(uint32_t seed, int across, float most_level);

}  // namespace support
