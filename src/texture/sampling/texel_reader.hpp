// Emits the reading and decoding of a view's texels, whatever their format.
#pragma once

#include "base/function_ref.hpp"
#include "texture/sampling/texel_window.hpp"
#include "texture/sampling/view_state.hpp"

namespace retriever::texture {

// The texels of a linear filter in one slice.
struct Square {
  std::array<ir::I32, 2> x;
  std::array<ir::I32, 2> y;
  ir::I32 slice;
  bool are_adjacent;  // See Taps.
};
// Top left, top right, bottom left, bottom right.
using SquareWords = std::array<format::Words, 4>;

class TexelReader {
 public:
  TexelReader(const format::Format& format, const ViewAddresses& view, unsigned plane = 0);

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
  // From now on, reads in two dimensions try a TexelWindow first. No result changes.
  void expect_neighbours(Neighbours neighbours);
  // From now on, loads ask for the texels that later vectors will need. Each quad has the next pixels below it.
  void prefetch(bool are_quads) {
    prefetches_ = true;
    prefetches_below_ = are_quads;
  }
  bool tries_windows() const { return neighbours_ != Neighbours::none; }
  TexelWindow window(const Level& level, ir::I32 x) const {
    return {neighbours_, format_.size_bytes, memory_, level, x, prefetches_};
  }

  // Of the texel, or of its compressed block.
  ir::Access access(const Level& level, const Place& place) const;
  // The place is in range.
  format::Texel read(const Level& level, const Place& place) const;
  // Where `inside` is false, a texel of zero bits.
  format::Texel read_if(ir::Bool inside, const Level& level, const Place& place) const;

  // Small texels are loaded together with their right neighbours, and decoded later.
  bool can_load_squares() const { return TexelWindow::suits(format_); }
  SquareWords load_square(const Level& level, const Square& square) const;
  format::Texel decode(const format::Words& words) const;
  // The weighted average of two texels, with the bits that filtering them would give, in fewer steps.
  bool can_decode_between() const;
  format::Texel decode_between(ir::U32 left, ir::U32 right, ir::U32 weight_steps) const;

 private:
  Level first_level() const;
  Level level_from(ir::U32 index, bool halves_slices, FunctionRef<ir::U32(int64_t column)> cell) const;

  // Gives `first` where the uniform condition holds, and otherwise `second`. Only the one is run.
  SquareWords either(ir::Bool condition, FunctionRef<SquareWords()> first, FunctionRef<SquareWords()> second) const;
  ir::Access with_hint(ir::Access at) const;
  format::Words load_in_range(const Level& level, const Place& place) const;
  SquareWords load_pairs(const Level& level, const Square& square) const;
  format::Texel read_compressed(const Level& level, const Place& place) const;

  format::Format format_;
  format::Format stored_;  // What the words that reach `decode` are.
  ViewAddresses view_;
  ir::Address memory_;
  unsigned plane_;
  bool defers_scaling_ = false;
  bool prefetches_ = false;
  bool prefetches_below_ = false;
  Neighbours neighbours_ = Neighbours::none;
};

}  // namespace retriever::texture
