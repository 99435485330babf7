#include "texture/texel_memory.hpp"

#include <algorithm>
#include <bit>

#include "ir/control.hpp"
#include "texture/request.hpp"

namespace retriever::texture {
namespace {

using namespace ir;

// Calls visit(type, byte) for the fewest pieces of up to a word that make up a texel.
template <class Visitor>
void for_each_piece(unsigned size_bytes, Visitor visit) {
  for (unsigned byte = 0; byte < size_bytes;) {
    const unsigned piece_bytes = std::bit_floor(std::min(size_bytes - byte, 4U));
    visit(integer_type(piece_bytes * 8), byte);
    byte += piece_bytes;
  }
}

Access moved(Access at, unsigned bytes) {
  at.displacement += bytes;
  return at;
}

}  // namespace

format::Words load_texel(unsigned size_bytes, Access at, Spacing spacing) {
  if (spacing == Spacing::consecutive) at.offset = size_bytes;
  format::Words words;
  for_each_piece(size_bytes, [&](Type type, unsigned byte) {
    const Value piece =
        spacing == Spacing::consecutive ? load_strided(type, moved(at, byte)) : load(type, moved(at, byte));
    const U32 wide(convert(piece, false, Type::i32, false));
    words[byte / 4] = byte % 4 == 0 ? wide : words[byte / 4] | wide << (byte % 4 * 8);
  });
  return words;
}

void store_texel(unsigned size_bytes, Access at, const format::Words& words, Spacing spacing) {
  if (spacing == Spacing::consecutive) at.offset = size_bytes;
  for_each_piece(size_bytes, [&](Type type, unsigned byte) {
    const Value piece = convert(words[byte / 4] >> (byte % 4 * 8), false, type, false);
    if (spacing == Spacing::consecutive) {
      store_strided(moved(at, byte), piece);
    } else {
      store(moved(at, byte), piece);
    }
  });
}

void store_row(unsigned size_bytes, Address row, U32 x, U32 width, const format::Words& words) {
  const Address start = row + convert<U64>(x * size_bytes);
  const auto store_where = [&](Bool predicate) {
    store_texel(size_bytes, {.base = start, .predicate = predicate}, words, Spacing::consecutive);
  };
  when(x + lane_count <= width, [&] { store_where({}); }, [&] { store_where(x + lane_index() < width); });
}

const format::Format& transport_format(VkFormat id) {
  const format::Format& format = format::get_format(id);
  return format.is_64_bit() ? format::get_format(VK_FORMAT_R32G32_UINT) : format;
}

Place place_of(Dimension dimension, bool arrayed, const TexelOperands& operands) {
  const auto& [first, second, third] = operands.coordinates;
  if (axis_count(dimension) == 1) return {.x = first, .slice = arrayed ? second : I32()};
  return {.x = first, .y = second, .slice = arrayed || dimension != Dimension::two ? third : I32()};
}

Bool contains(const Level& level, const Place& place) {
  Bool inside = U32(place.x) < U32(level.size[0]);
  if (place.y.present()) inside = inside & (U32(place.y) < U32(level.size[1]));
  if (place.slice.present()) inside = inside & (U32(place.slice) < U32(level.size[2]));
  return inside;
}

U32 row_offset_bytes(const Level& level, const Place& place) {
  U32 offset = level.offset_bytes;
  if (place.slice.present()) offset = offset + U32(place.slice) * level.slice_pitch_bytes;
  if (place.y.present()) offset = offset + U32(place.y) * level.row_pitch_bytes;
  return offset;
}

U32 times_size(I32 count, unsigned size_bytes) {
  if (!std::has_single_bit(size_bytes)) return U32(count) * size_bytes;
  return U32(count) << static_cast<uint32_t>(std::countr_zero(size_bytes));
}

}  // namespace retriever::texture
