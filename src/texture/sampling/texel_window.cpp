#include "texture/sampling/texel_window.hpp"

#include <bit>

#include "texture/layout/image.hpp"

namespace retriever::texture {
namespace {

using namespace ir;

// So a window of 8-byte texels is two vectors, and that of any other is one or less.
constexpr uint32_t window_texels = lane_count;
constexpr uint32_t max_texel_bytes = 8;
// Tiles and workgroups are taken from left to right, so about this far on lies what the next one will read.
constexpr int32_t prefetched_texels = 80;
static_assert(window_texels * max_texel_bytes <= read_ahead_bytes);

}  // namespace

bool TexelWindow::suits(const format::Format& format) {
  return format.block_width == 1 && format.size_bytes <= max_texel_bytes && std::has_single_bit(format.size_bytes);
}

TexelWindow::TexelWindow(Neighbours neighbours, unsigned texel_bytes, Address memory, const Level& level, I32 x,
                         bool prefetches)
    : second_group_(neighbours == Neighbours::quads ? 2 : 8),
      texel_bytes_(texel_bytes),
      memory_(memory),
      level_(level),
      x_(x),
      prefetches_(prefetches) {}

I32 TexelWindow::of_first_lanes(I32 value) const {
  uint64_t pattern = 0;
  for (uint64_t lane = 0; lane < lane_count; ++lane) pattern |= (lane & second_group_) << 4 * lane;
  return I32(emit(Op::swizzle, Type::i32, {value}, pattern));
}

Bool TexelWindow::holds_column(I32 x) const { return !any(U32(x - of_first_lanes(x_)) >= window_texels); }
Bool TexelWindow::holds_row(I32 y) const { return !any(y != of_first_lanes(y)); }

U32 TexelWindow::pick_word(Access row, U32 index) const {
  const U32 low = shuffle(U32(load_strided(Type::i32, row)), index);
  if (texel_bytes_ < max_texel_bytes) return low;
  row.displacement = sizeof(uint32_t) * lane_count;
  row.prefetch_distance = {};
  return select(I32(index) < int32_t{lane_count}, low, shuffle(U32(load_strided(Type::i32, row)), index));
}

format::Words TexelWindow::load(I32 x, I32 y) const {
  const auto row_of = [&](unsigned lane) {
    const Address start = memory_ + convert<U64>(row_offset_bytes(level_, {.y = extract(y, lane)}));
    return Access{
        .base = start + convert<U64>(times_size(extract(x_, lane), texel_bytes_)),
        .offset = uint32_t{sizeof(uint32_t)},
        .flags = flag::invariant,
        .prefetch_distance = prefetches_ ? I32(prefetched_texels * static_cast<int32_t>(texel_bytes_)) : I32()};
  };
  const auto word_at = [&](U32 index) {
    const U32 of_first_group = pick_word(row_of(0), index);
    return select((lane_index() & second_group_) != 0U, pick_word(row_of(second_group_), index), of_first_group);
  };
  const U32 column(x - of_first_lanes(x_));
  if (texel_bytes_ == 8) return {word_at(column + column), word_at(column + column + 1U)};
  if (texel_bytes_ == 4) return {word_at(column)};
  // The shift counts modulo 32.
  return {word_at(column / (4 / texel_bytes_)) >> column * (8 * texel_bytes_)};
}

}  // namespace retriever::texture
