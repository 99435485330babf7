#include "texture/sampling/texel_window.hpp"

#include <bit>

#include "base/settings.hpp"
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

// The lane's place in its group.
template <class Lane>
Lane place_in_group(Lane lane, unsigned second_group) {
  return lane / (2 * second_group) * second_group + lane % second_group;
}

}  // namespace

bool TexelWindow::suits(const format::Format& format) {
  return format.block_width == 1 && format.size_bytes <= max_texel_bytes && std::has_single_bit(format.size_bytes);
}

TexelWindow::TexelWindow(Neighbours neighbours, unsigned texel_bytes, Address memory, const Level& level, I32 x,
                         bool prefetches)
    : second_group_(neighbours == Neighbours::quads ? 2 : 8),
      texel_bytes_(texel_bytes),
      reach_(reach_for(texel_bytes)),
      memory_(memory),
      level_(level),
      x_(x),
      prefetches_(prefetches) {}

// Without AVX-512 a choice among more than eight words costs more than a load for each lane.
TexelWindow::Reach TexelWindow::reach_for(unsigned texel_bytes) {
  if (settings().isa >= Isa::avx512) return Reach::sixteen_texels;
  return texel_bytes < max_texel_bytes ? Reach::eight_words : Reach::own_texel;
}

I32 TexelWindow::of_first_lanes(I32 value) const {
  uint64_t pattern = 0;
  for (uint64_t lane = 0; lane < lane_count; ++lane) pattern |= (lane & second_group_) << 4 * lane;
  return I32(emit(Op::swizzle, Type::i32, {value}, pattern));
}

U32 TexelWindow::column_of(I32 x) const { return U32(x - of_first_lanes(x_)); }

Bool TexelWindow::holds_column(I32 x) const {
  if (reach_ == Reach::own_texel) return !any(column_of(x) != place_in_group(lane_index(), second_group_));
  const uint32_t count = is_wide() ? window_texels : 8 * sizeof(uint32_t) / texel_bytes_;
  return !any((column_of(x) & -count) != 0U);
}

Bool TexelWindow::holds_row(I32 y) const { return !any(y != of_first_lanes(y)); }

// That word of each lane's texel, or the word that a smaller texel lies in.
U32 TexelWindow::pick_word(Access row, I32 x, unsigned word) const {
  const U32 words(load_strided(Type::i32, row));
  if (reach_ == Reach::own_texel) {
    uint64_t pattern = 0;
    for (unsigned lane = 0; lane < lane_count; ++lane)
      pattern |= uint64_t{place_in_group(lane, second_group_) * 2 + word} << 4 * lane;
    return U32(emit(Op::swizzle, Type::i32, {words}, pattern));
  }
  const U32 index = texel_bytes_ == 8 ? column_of(x) * 2U + word : column_of(x) / (4 / texel_bytes_);
  if (reach_ == Reach::eight_words) return shuffle(words, index, flag::low_half);
  if (texel_bytes_ < max_texel_bytes) return shuffle(words, index);
  row.displacement = sizeof(uint32_t) * lane_count;
  row.prefetch_distance = {};
  return select(I32(index) < int32_t{lane_count}, shuffle(words, index),
                shuffle(U32(load_strided(Type::i32, row)), index));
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
  const auto word_at = [&](unsigned word) {
    const U32 of_first_group = pick_word(row_of(0), x, word);
    return select((lane_index() & second_group_) != 0U, pick_word(row_of(second_group_), x, word), of_first_group);
  };
  if (texel_bytes_ == 8) return {word_at(0), word_at(1)};
  // The shift counts modulo 32.
  return {texel_bytes_ == 4 ? word_at(0) : word_at(0) >> column_of(x) * (8 * texel_bytes_)};
}

}  // namespace retriever::texture
