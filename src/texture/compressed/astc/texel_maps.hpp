// Gives each texel of an ASTC block its weight and its partition.
#pragma once

#include "texture/compressed/astc/configuration.hpp"

namespace retriever::texture::astc {

// A number for each texel of the footprint, as [y][x]. Rows are padded to a whole vector.
using TexelRow = std::array<uint8_t, 16>;
using TexelMap = std::array<TexelRow, max_side>;

// The second endpoint's weight out of 64, interpolated from the grid's weights of that plane.
TexelMap infill_weights(const Configuration& configuration, const Values& weights, unsigned plane, Extent footprint);

TexelMap select_partitions(const Configuration& configuration, Extent footprint);

}  // namespace retriever::texture::astc
