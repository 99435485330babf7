// Emits blending, logic ops and the write mask: from a fragment's colour and the stored texel to the new texel.
#pragma once

#include "format/texel.hpp"
#include "raster/state.hpp"

namespace retriever::raster {

// A component that the shader does not write is absent.
struct FragmentColour {
  format::Texel first;
  format::Texel second;
};

// `constants` is the address of the four blend constants.
format::Words blend(const FragmentState& state, unsigned attachment, const format::Format& format,
                    const FragmentColour& colour, const format::Words& stored, ir::Address constants);

}  // namespace retriever::raster
