#include "texture/layout/texel_memory.hpp"

#include <bit>

#include "ir/byte_runs.hpp"
#include "ir/control.hpp"
#include "texture/sampling/request.hpp"

namespace retriever::texture {

using namespace ir;

format::Words load_texel(unsigned size_bytes, Access at, Spacing spacing) {
  if (spacing == Spacing::consecutive) at.offset = size_bytes;
  format::Words words;
  load_bytes(spacing == Spacing::consecutive ? Op::load_strided : Op::load, at, size_bytes, words);
  return words;
}

void store_texel(unsigned size_bytes, Access at, const format::Words& words, Spacing spacing) {
  if (spacing == Spacing::consecutive) at.offset = size_bytes;
  store_bytes(spacing == Spacing::consecutive ? Op::store_strided : Op::store, at, size_bytes, words);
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
