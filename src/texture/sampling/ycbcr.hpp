// Emits the sampling of planar and interleaved images, and the sampler Y'CbCr conversion.
#pragma once

#include "texture/sampling/filter.hpp"

namespace retriever::texture {

// Filters each plane by itself, which is the spec's implicit chroma reconstruction.
format::Texel filter_planes(const ViewState& state, const ViewAddresses& view, const Filter& filter,
                            const Position& position);

// The conversion's swizzle, range expansion and model.
format::Texel convert_to_rgb(const ViewState& state, const format::Texel& texel);

}  // namespace retriever::texture
