// Emits the loads and stores of whole texels, which touch no byte beside them, and finds texels by their coordinates.
#pragma once

#include "format/texel.hpp"
#include "ir/memory.hpp"
#include "texture/sampling/shader_access.hpp"

namespace retriever::texture {

// How the lanes' texels lie: each at its own offset, or in a row (the access then has no offset).
enum class Spacing : uint8_t { scattered, consecutive };

format::Words load_texel(unsigned size_bytes, ir::Access at, Spacing spacing = Spacing::scattered);
void store_texel(unsigned size_bytes, ir::Access at, const format::Words& words, Spacing spacing = Spacing::scattered);

// Texels x to x + 15 of a row, as far as they are below `width`.
void store_row(unsigned size_bytes, ir::Address row, ir::U32 x, ir::U32 width, const format::Words& words);

// The format whose values a shader exchanges with a view: a 64-bit integer travels as two words.
const format::Format& transport_format(VkFormat id);

// One mip level of one plane.
struct Level {
  std::array<ir::I32, 3> size;  // The third is the depth, or the layers.
  ir::U32 offset_bytes;
  ir::U32 row_pitch_bytes;
  ir::U32 slice_pitch_bytes;
};

// Coordinates that the image lacks are absent.
struct Place {
  ir::I32 x;
  ir::I32 y;
  ir::I32 slice;
};

Place place_of(Dimension dimension, bool arrayed, const TexelOperands& operands);
ir::Bool contains(const Level& level, const Place& place);
// Of the start of the place's row.
ir::U32 row_offset_bytes(const Level& level, const Place& place);
ir::U32 times_size(ir::I32 count, unsigned size_bytes);

}  // namespace retriever::texture
