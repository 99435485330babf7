// Emits the reading of texels that lie side by side. Where a picture is drawn or processed upright, the lanes of a
// vector read two short rows, which two loads and a permutation bring sooner than a load for each lane.
#pragma once

#include "texture/layout/texel_memory.hpp"

namespace retriever::texture {

// Which lanes are likely to read the same row.
enum class Neighbours : uint8_t {
  none,
  quads,   // The upper lanes of all quads, and the lower ones.
  halves,  // Lanes 0 to 7, and 8 to 15.
};

// For each of the two groups of lanes, the texels from its first lane's x on: as many as one instruction can permute.
class TexelWindow {
 public:
  static bool suits(const format::Format& format);

  TexelWindow(Neighbours neighbours, unsigned texel_bytes, ir::Address memory, const Level& level, ir::I32 x,
              bool prefetches);

  // Whether it has room for the right neighbours of evenly spaced texels too.
  bool is_wide() const { return reach_ == Reach::sixteen_texels; }
  // Both are uniform.
  ir::Bool holds_column(ir::I32 x) const;
  ir::Bool holds_row(ir::I32 y) const;
  // The window holds both, and the first lanes' texels are in range.
  format::Words load(ir::I32 x, ir::I32 y) const;

 private:
  enum class Reach : uint8_t {
    sixteen_texels,
    eight_words,
    own_texel,  // The lanes of a group read consecutive texels, so the permutation is a constant.
  };

  static Reach reach_for(unsigned texel_bytes);
  ir::U32 column_of(ir::I32 x) const;
  ir::I32 of_first_lanes(ir::I32 value) const;
  ir::U32 pick_word(ir::Access row, ir::I32 x, unsigned word) const;

  unsigned second_group_;  // Its first lane, which is also the bit that its lanes have set.
  unsigned texel_bytes_;
  Reach reach_;
  ir::Address memory_;
  const Level& level_;
  ir::I32 x_;
  bool prefetches_;
};

}  // namespace retriever::texture
