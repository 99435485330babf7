#include "texture/sampling/texel_reader.hpp"

#include <algorithm>
#include <bit>

#include "ir/control.hpp"
#include "texture/compressed/block_cache.hpp"
#include "texture/compressed/s3tc.hpp"
#include "texture/sampling/sampler.hpp"

namespace retriever::texture {
namespace {

using namespace ir;
using format::Channel;
using format::Format;
using format::Texel;
using format::Words;

constexpr size_t column_offset(size_t member_offset) { return offsetof(ViewData, levels) + member_offset; }

bool has_four_bytes(const Format& format) {
  return format.size_bytes == 4 &&
         std::ranges::all_of(format.channels, [](Channel channel) { return channel.bits == 8; });
}

// A field is converted where it lies, unless it holds the word's sign bit. Bytes go where `decode_between` leaves them.
unsigned resting_shift(const Format& format, Channel channel) {
  if (has_four_bytes(format)) return sub_texel_precision_bits;
  const unsigned shift = channel.offset_bits % 32;
  return shift + channel.bits == 32 ? 0 : shift;
}

// The product is the exact quotient for coordinates up to 16384, and the baseline tier has no quick division.
U32 block_of(I32 coordinate, uint32_t side) {
  return std::has_single_bit(side) ? U32(coordinate) / side : U32(coordinate) * ((1U << 18) / side + 1) >> 18U;
}

U32 within_block(I32 coordinate, uint32_t side) {
  return std::has_single_bit(side) ? U32(coordinate) % side : U32(coordinate) - block_of(coordinate, side) * side;
}

// An image has memory to spare after its last texel, so whole words can be read.
Words load_words(const Format& format, Access at) {
  Words words;
  for (unsigned index = 0; index < format.word_count(); ++index, at.displacement += 4) words[index] = load<U32>(at);
  return words;
}

}  // namespace

TexelReader::TexelReader(const Format& format, const ViewAddresses& view, unsigned plane)
    : format_(format),
      stored_(is_decoded_by_host(format) ? decoded_format(format) : format),
      view_(view),
      memory_(plane == 0 ? load_field<Address>(view.descriptor, offsetof(ImageDescriptor, address))
                         : load_field<Address>(view.data(), offsetof(ViewData, planes) + plane * sizeof(std::byte*))),
      plane_(plane) {}

Level TexelReader::first_level() const {
  const auto field = [&](Address descriptor, size_t member, size_t column) {
    if (plane_ == 0) return load_field<U32>(descriptor, member);
    return load_field<U32>(view_.data(), column_offset(column) + plane_ * sizeof(uint32_t));
  };
  return {.size = {I32(field(view_.sizes, offsetof(ImageDescriptor, width), offsetof(LevelTable, width))),
                   I32(field(view_.sizes, offsetof(ImageDescriptor, height), offsetof(LevelTable, height))),
                   I32(field(view_.sizes, offsetof(ImageDescriptor, slices), offsetof(LevelTable, slices)))},
          .offset_bytes = 0U,
          .row_pitch_bytes = field(view_.descriptor, offsetof(ImageDescriptor, row_pitch_bytes),
                                   offsetof(LevelTable, row_pitch_bytes)),
          .slice_pitch_bytes = field(view_.descriptor, offsetof(ImageDescriptor, slice_pitch_bytes),
                                     offsetof(LevelTable, slice_pitch_bytes))};
}

Level TexelReader::level_from(U32 index, bool halves_slices, FunctionRef<U32(int64_t)> cell) const {
  Level level = first_level();
  for (unsigned axis = 0; axis < (halves_slices ? 3U : 2U); ++axis) {
    level.size[axis] = max(I32(U32(level.size[axis]) >> index), I32(1));
  }
  level.offset_bytes = cell(column_offset(offsetof(LevelTable, offset_bytes)));
  level.row_pitch_bytes = cell(column_offset(offsetof(LevelTable, row_pitch_bytes)));
  level.slice_pitch_bytes = cell(column_offset(offsetof(LevelTable, slice_pitch_bytes)));
  return level;
}

Level TexelReader::level(U32 index, bool halves_slices) const {
  if (index.constant_bits() == 0U) return first_level();
  return level_from(index, halves_slices, [&](int64_t column) {
    if (index.may_vary()) return shuffle(load_vector<U32>(view_.data(), column, flag::invariant), index);
    return load<U32>({.base = view_.data(), .offset = index * 4U, .displacement = column, .flags = flag::invariant});
  });
}

Level TexelReader::level(U32 index, U32 guess, Bool is_wrong, bool halves_slices) const {
  const auto members = [](Level& level) {
    return std::array<Value*, 6>{&level.size[0],      &level.size[1],         &level.size[2],
                                 &level.offset_bytes, &level.row_pitch_bytes, &level.slice_pitch_bytes};
  };
  const std::array<Variable<U32>, 6> variables;
  const auto set = [&](Level level) {
    for (size_t n = 0; n < variables.size(); ++n) variables[n].set(U32(*members(level)[n]));
  };
  set(level(guess, halves_slices));
  when(is_wrong, [&] { set(level(index, halves_slices)); });
  Level result;
  for (size_t n = 0; n < variables.size(); ++n) *members(result)[n] = variables[n].get();
  return result;
}

void TexelReader::defer_scaling() {
  defers_scaling_ = stored_.numeric == format::Numeric::unorm && stored_.kind != format::Kind::compressed;
}

void TexelReader::expect_neighbours(Neighbours neighbours) {
  if (TexelWindow::suits(format_)) neighbours_ = neighbours;
}

Texel TexelReader::finish(const Texel& texel) const {
  Texel scaled = texel;
  for (unsigned index = 0; index < 4 && defers_scaling_; ++index) {
    const Channel channel = stored_.channels[index];
    if (channel.bits == 0) continue;
    scaled[index] =
        format::divide_exactly(F32(texel[index]), ((1U << channel.bits) - 1) << resting_shift(stored_, channel));
  }
  return scaled;
}

Texel TexelReader::decode(const Words& words) const {
  if (!defers_scaling_) return format::decode(stored_, words, format::SrgbPrecision::curved);
  Texel texel{F32(0.0F), F32(0.0F), F32(0.0F), F32(1.0F)};
  for (unsigned index = 0; index < 4; ++index) {
    const Channel channel = stored_.channels[index];
    if (channel.bits == 0) continue;
    const U32 word = words[channel.offset_bits / 32];
    const unsigned shift = channel.offset_bits % 32;
    const unsigned rest = resting_shift(stored_, channel);
    const U32 moved = shift < rest ? word << (rest - shift) : word >> (shift - rest);
    texel[index] = convert<F32>(I32(moved & (((1U << channel.bits) - 1) << rest)));
  }
  return texel;
}

Access TexelReader::access(const Level& level, const Place& place) const {
  Place block = place;
  if (format_.kind == format::Kind::compressed) {
    block.x = I32(block_of(place.x, format_.block_width));
    if (place.y.present()) block.y = I32(block_of(place.y, format_.block_height));
  }
  return {.base = memory_, .offset = row_offset_bytes(level, block) + times_size(block.x, format_.size_bytes)};
}

Texel TexelReader::read_compressed(const Level& level, const Place& place) const {
  const I32 y = place.y.present() ? place.y : I32(0);
  const Access block = access(level, place);
  const U32 texel_index = within_block(y, format_.block_height) * uint32_t{format_.block_width} +
                          within_block(place.x, format_.block_width);
  if (!is_decoded_by_host(format_)) return decode_s3tc(format_, load_words(format_, block), texel_index);

  const Address batch = reserve_frame(sizeof(TexelBatch));
  store_vector(batch, offsetof(TexelBatch, block_offset_bytes), block.offset);
  store_vector(batch, offsetof(TexelBatch, texel_index), texel_index);
  call(load_field<Address>(view_.data(), offsetof(ViewData, decode_texels)),
       load_field<Address>(view_.data(), offsetof(ViewData, format)), memory_, batch);
  return decode({load_vector<U32>(batch, offsetof(TexelBatch, low_word)),
                 load_vector<U32>(batch, offsetof(TexelBatch, high_word))});
}

SquareWords TexelReader::either(Bool condition, FunctionRef<SquareWords()> first,
                                FunctionRef<SquareWords()> second) const {
  const unsigned count = format_.word_count();
  const Value variable = make_variable(Type::i32, 4 * count);
  const auto keep = [&](const SquareWords& square) {
    for (unsigned n = 0; n < 4 * count && square[n / count][0].present(); ++n)
      write_variable(variable, n, square[n / count][n % count]);
  };
  when(condition, [&] { keep(first()); }, [&] { keep(second()); });
  SquareWords square;
  for (unsigned n = 0; n < 4 * count; ++n) square[n / count][n % count] = U32(read_variable(variable, Type::i32, n));
  return square;
}

// Six rows of pixels further down. A wrong guess, as at an edge, costs little.
Access TexelReader::with_hint(Access at) const {
  if (!prefetches_below_) return at;
  const U32 down = quad_swizzle(at.offset, 2, 2, 2, 2) - at.offset;
  at.prefetch_distance = I32(extract(down, 0U) + extract(down, 4U) + extract(down, 8U)) * 2;
  return at;
}

Words TexelReader::load_in_range(const Level& level, const Place& place) const {
  const auto each_lane = [&] { return SquareWords{load_words(format_, with_hint(access(level, place)))}; };
  if (!tries_windows()) return each_lane()[0];
  const TexelWindow near = window(level, place.x);
  return either(
      near.holds_column(place.x) & near.holds_row(place.y), [&] { return SquareWords{near.load(place.x, place.y)}; },
      each_lane)[0];
}

Texel TexelReader::read(const Level& level, const Place& place) const {
  if (format_.kind == format::Kind::compressed) return read_compressed(level, place);
  return decode(load_in_range(level, place));
}

// One load of each lane brings both texels of a row, except where an image wraps.
SquareWords TexelReader::load_pairs(const Level& level, const Square& square) const {
  const unsigned size_bytes = format_.size_bytes;
  const auto access_of = [&](unsigned x, unsigned y) {
    return access(level, {square.x[x], square.y[y], square.slice});
  };
  SquareWords pairs;
  for (size_t y = 0; y < 2; ++y) {
    Access at = y == 0 ? with_hint(access_of(0, y)) : access_of(0, y);
    pairs[2 * y] = load_words(format_, at);
    at.displacement = size_bytes;
    pairs[2 * y + 1] = size_bytes < 4 ? Words{pairs[2 * y][0] >> (size_bytes * 8)} : load_words(format_, at);
  }
  if (square.are_adjacent) return pairs;
  const auto with_own_loads = [&] {
    return SquareWords{pairs[0], load_words(format_, access_of(1, 0)), pairs[2], load_words(format_, access_of(1, 1))};
  };
  return either(any(square.x[1] != square.x[0] + 1), with_own_loads, [&] { return pairs; });
}

SquareWords TexelReader::load_square(const Level& level, const Square& square) const {
  if (!tries_windows()) return load_pairs(level, square);
  const auto& [x, y, slice, are_adjacent] = square;
  const TexelWindow left = window(level, x[0]);
  const TexelWindow right = left.is_wide() ? left : window(level, x[1]);
  const Bool fits =
      (left.holds_column(x[0]) & right.holds_column(x[1])) & (left.holds_row(y[0]) & left.holds_row(y[1]));
  const auto from_window = [&] {
    return SquareWords{left.load(x[0], y[0]), right.load(x[1], y[0]), left.load(x[0], y[1]), right.load(x[1], y[1])};
  };
  return either(fits, from_window, [&] { return load_pairs(level, square); });
}

bool TexelReader::can_decode_between() const { return defers_scaling_ && has_four_bytes(format_); }

// A byte times its weight has 16 bits, so one multiplication serves two channels.
Texel TexelReader::decode_between(U32 left, U32 right, U32 weight_steps) const {
  static_assert(sub_texel_precision_bits == 8);
  const auto mix = [&](unsigned shift) {
    return (left >> shift & 0xFF00FFU) * (U32(256) - weight_steps) + (right >> shift & 0xFF00FFU) * weight_steps;
  };
  const std::array halves{mix(0), mix(8)};
  Texel texel;
  for (unsigned index = 0; index < 4; ++index) {
    const unsigned byte = format_.channels[index].offset_bits / 8;
    texel[index] = convert<F32>(I32(byte < 2 ? halves[byte] & 0xFFFFU : halves[byte - 2] >> 16U));
  }
  return texel;
}

Texel TexelReader::read_if(Bool inside, const Level& level, const Place& place) const {
  if (format_.kind != format::Kind::compressed) {
    const auto load_where = [&](Bool predicate) {
      Access at = access(level, place);
      at.predicate = predicate;
      return SquareWords{load_texel(format_.size_bytes, at)};
    };
    // A load costs less without a predicate, and mostly every lane is inside.
    if (!tries_windows())
      return decode(either(all(inside), [&] { return load_where({}); }, [&] { return load_where(inside); })[0]);
    const TexelWindow near = window(level, place.x);
    const Bool fits = all(inside) & near.holds_column(place.x) & near.holds_row(place.y);
    return decode(
        either(fits, [&] { return SquareWords{near.load(place.x, place.y)}; }, [&] { return load_where(inside); })[0]);
  }
  const auto or_zero = [&](I32 coordinate) {
    return coordinate.present() ? select(inside, coordinate, I32(0)) : I32();
  };
  Texel texel = read(level, {or_zero(place.x), or_zero(place.y), or_zero(place.slice)});
  for (unsigned index = 0; index < 4; ++index) {
    if (format_.has_channel(index)) texel[index] = select(inside, F32(texel[index]), F32(0.0F));
  }
  return texel;
}

}  // namespace retriever::texture
