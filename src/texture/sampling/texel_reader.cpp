#include "texture/sampling/texel_reader.hpp"

#include <algorithm>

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

// A field is converted where it lies, unless it holds the word's sign bit. Bytes go where `read_between` leaves them.
unsigned resting_shift(const Format& format, Channel channel) {
  if (has_four_bytes(format)) return sub_texel_precision_bits;
  const unsigned shift = channel.offset_bits % 32;
  return shift + channel.bits == 32 ? 0 : shift;
}

// An image has memory to spare after its last texel, so whole words can be read.
Words load_words(const Format& format, Access at) {
  Words words;
  for (unsigned index = 0; index < format.word_count(); ++index, at.displacement += 4) words[index] = load<U32>(at);
  return words;
}

// A load costs less without a predicate, and mostly every lane is inside.
Words load_texel_if(Bool inside, const Format& format, Access at) {
  const std::array<Variable<U32>, std::tuple_size_v<Words>> variables;
  const auto load_where = [&](Bool predicate) {
    at.predicate = predicate;
    const Words words = load_texel(format.size_bytes, at);
    for (unsigned index = 0; index < format.word_count(); ++index) variables[index].set(words[index]);
  };
  when(any(!inside), [&] { load_where(inside); }, [&] { load_where({}); });
  Words words;
  for (unsigned index = 0; index < format.word_count(); ++index) words[index] = variables[index].get();
  return words;
}

}  // namespace

TexelReader::TexelReader(const Format& format, Address view, unsigned plane)
    : format_(format),
      stored_(is_decoded_by_host(format) ? decoded_format(format) : format),
      view_(view),
      memory_(load_field<Address>(view, offsetof(ViewData, planes) + plane * sizeof(std::byte*))),
      plane_(plane) {}

Level TexelReader::listed_level(unsigned row) const {
  const auto cell = [&](size_t column) {
    return load_field<U32>(view_, column_offset(column) + row * sizeof(uint32_t));
  };
  return {.size = {I32(cell(offsetof(LevelTable, width))), I32(cell(offsetof(LevelTable, height))),
                   I32(cell(offsetof(LevelTable, slices)))},
          .offset_bytes = 0U,
          .row_pitch_bytes = cell(offsetof(LevelTable, row_pitch_bytes)),
          .slice_pitch_bytes = cell(offsetof(LevelTable, slice_pitch_bytes))};
}

Level TexelReader::level_from(U32 index, bool halves_slices, FunctionRef<U32(int64_t)> cell) const {
  Level level = listed_level(plane_);
  for (unsigned axis = 0; axis < (halves_slices ? 3U : 2U); ++axis) {
    level.size[axis] = max(I32(U32(level.size[axis]) >> index), I32(1));
  }
  level.offset_bytes = cell(column_offset(offsetof(LevelTable, offset_bytes)));
  level.row_pitch_bytes = cell(column_offset(offsetof(LevelTable, row_pitch_bytes)));
  level.slice_pitch_bytes = cell(column_offset(offsetof(LevelTable, slice_pitch_bytes)));
  return level;
}

Level TexelReader::level(U32 index, bool halves_slices) const {
  if (index.constant_bits() == 0U) return listed_level(plane_);
  return level_from(index, halves_slices, [&](int64_t column) {
    if (index.may_vary()) return shuffle(load_vector<U32>(view_, column, flag::invariant), index);
    return load<U32>({.base = view_, .offset = index * 4U, .displacement = column, .flags = flag::invariant});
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
  if (!defers_scaling_) return format::decode(stored_, words);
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
  if (format_.kind == format::Kind::compressed)
    block = {place.x >> 2, place.y.present() ? place.y >> 2 : I32(), place.slice};
  return {.base = memory_, .offset = row_offset_bytes(level, block) + times_size(block.x, format_.size_bytes)};
}

Texel TexelReader::read_compressed(const Level& level, const Place& place) const {
  const I32 y = place.y.present() ? place.y : I32(0);
  const Access block = access(level, place);
  const U32 texel_index((y & 3) << 2 | (place.x & 3));
  if (!is_decoded_by_host(format_)) return decode_s3tc(format_, load_words(format_, block), texel_index);

  const Address batch = reserve_frame(sizeof(TexelBatch));
  store_vector(batch, offsetof(TexelBatch, block_offset_bytes), block.offset);
  store_vector(batch, offsetof(TexelBatch, texel_index), texel_index);
  call(load_field<Address>(view_, offsetof(ViewData, decode_texels)),
       load_field<Address>(view_, offsetof(ViewData, format)), memory_, batch);
  return decode({load_vector<U32>(batch, offsetof(TexelBatch, low_word)),
                 load_vector<U32>(batch, offsetof(TexelBatch, high_word))});
}

Texel TexelReader::read(const Level& level, const Place& place) const {
  if (format_.kind == format::Kind::compressed) return read_compressed(level, place);
  return decode(load_words(format_, access(level, place)));
}

// One load of each lane brings both texels, except at an edge.
std::array<U32, 2> TexelReader::load_pair(const Level& level, const Place& place, I32 other_x) const {
  const Place other{other_x, place.y, place.slice};
  const unsigned size_bytes = format_.size_bytes;
  Access at = access(level, place);
  const U32 left = load<U32>(at);
  at.displacement = 4;
  const Variable<U32> right(size_bytes == 4 ? load<U32>(at) : left >> (size_bytes * 8));
  when(any(other_x != place.x + 1), [&] { right.set(load<U32>(access(level, other))); });
  return {left, right.get()};
}

std::array<Texel, 2> TexelReader::read_pair(const Level& level, const Place& place, I32 other_x) const {
  if (format_.size_bytes > 4 || format_.size_bytes == 3) {
    return {read(level, place), read(level, {other_x, place.y, place.slice})};
  }
  const auto [left, right] = load_pair(level, place, other_x);
  return {decode({left}), decode({right})};
}

bool TexelReader::can_read_between() const { return defers_scaling_ && has_four_bytes(format_); }

// A byte times its weight has 16 bits, so one multiplication serves two channels.
Texel TexelReader::read_between(const Level& level, const Place& place, I32 other_x, U32 weight_steps) const {
  static_assert(sub_texel_precision_bits == 8);
  const std::array<U32, 2> pair = load_pair(level, place, other_x);
  const auto mix = [&](unsigned shift) {
    return (pair[0] >> shift & 0xFF00FFU) * (U32(256) - weight_steps) + (pair[1] >> shift & 0xFF00FFU) * weight_steps;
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
    return decode(load_texel_if(inside, format_, access(level, place)));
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
