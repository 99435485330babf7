// Emits the reading and decoding of a view's texels, whatever their format.
#pragma once

#include "base/function_ref.hpp"
#include "texture/layout/texel_memory.hpp"
#include "texture/sampling/view_state.hpp"

namespace retriever::texture {

class TexelReader {
 public:
  // `view` is the address of a ViewData.
  TexelReader(const format::Format& format, ir::Address view, unsigned plane = 0);

  const format::Format& format() const { return format_; }
  ir::Address memory() const { return memory_; }

  // The index is in range. `halves_slices` says that they are a depth, and not layers.
  Level level(ir::U32 index, bool halves_slices) const;
  // The same, by way of a branch. While the uniform guess holds for every lane, the processor goes on with that, and
  // works out the index meanwhile. The guess is below 16.
  Level level(ir::U32 index, ir::U32 guess, ir::Bool is_wrong, bool halves_slices) const;

  // From now on, texels of a UNORM format come as multiples of their values. Filtering is linear, so one call of
  // `finish` on its result does for all of them.
  void defer_scaling();
  format::Texel finish(const format::Texel& texel) const;

  // Of the texel, or of its compressed block.
  ir::Access access(const Level& level, const Place& place) const;
  // The place is in range.
  format::Texel read(const Level& level, const Place& place) const;
  // With the texel at `other_x` in the same row, which is mostly the next one.
  std::array<format::Texel, 2> read_pair(const Level& level, const Place& place, ir::I32 other_x) const;
  // The weighted average of such a pair, with the bits that filtering it would give, in fewer steps.
  bool can_read_between() const;
  format::Texel read_between(const Level& level, const Place& place, ir::I32 other_x, ir::U32 weight_steps) const;
  // Where `inside` is false, a texel of zero bits.
  format::Texel read_if(ir::Bool inside, const Level& level, const Place& place) const;

 private:
  Level listed_level(unsigned row) const;
  Level level_from(ir::U32 index, bool halves_slices, FunctionRef<ir::U32(int64_t column)> cell) const;

  std::array<ir::U32, 2> load_pair(const Level& level, const Place& place, ir::I32 other_x) const;
  format::Texel decode(const format::Words& words) const;
  format::Texel read_compressed(const Level& level, const Place& place) const;

  format::Format format_;
  format::Format stored_;  // What the words that reach `decode` are.
  ir::Address view_;
  ir::Address memory_;
  unsigned plane_;
  bool defers_scaling_ = false;
};

}  // namespace retriever::texture
