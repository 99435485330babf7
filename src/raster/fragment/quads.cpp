#include "raster/fragment/quads.hpp"

#include "raster/setup/coverage.hpp"

namespace retriever::raster {
namespace {

using namespace ir;

constexpr uint32_t x_word = 0;
constexpr uint32_t y_word = 1;
constexpr uint32_t z_word = 2;
constexpr uint32_t inverse_w_word = 3;
constexpr size_t coverage_offset = offsetof(QuadList, coverage) - offsetof(QuadList, places);
constexpr size_t sources_offset = offsetof(QuadList, source_offsets) - offsetof(QuadList, places);

// a * b - c * d, without the cancellation that would ruin a thin triangle.
F32 difference_of_products(F32 a, F32 b, F32 c, F32 d) {
  const F32 product = c * d;
  return fma(a, b, -product) - fma(c, d, -product);
}

}  // namespace

PixelOffset sample_offset(U32 sample, const FragmentState& state) {
  if (state.samples == 1) return {};
  const auto coordinate = [&](uint32_t digits) {
    constexpr uint32_t steps = SampleLocations::steps;
    return convert<F32>(I32(U32(digits) >> sample * SampleLocations::bits & (steps - 1))) * (1.0F / steps);
  };
  return {coordinate(state.sample_locations.x), coordinate(state.sample_locations.y)};
}

Quads::Quads(U64 vector, Arrangement arrangement, bool of_points)
    : sources_(load_field<Address>(parameter(1), offsetof(FragmentWork, sources))),
      first_places_(load_field<Address>(parameter(1), offsetof(FragmentWork, places))),
      places_(first_places_ + vector * sizeof(FourWords)),
      is_strip_(arrangement == Arrangement::strips),
      of_points_(of_points) {}

U32 Quads::quad_x(unsigned quad) const {
  if (is_strip_ && quad != 0) return quad_x(0) + 2 * quad;
  return convert<U32>(load_field<U16>(places_, size_t{quad} * 4));
}

U32 Quads::quad_y(unsigned quad) const {
  return convert<U32>(load_field<U16>(places_, (is_strip_ ? 0 : size_t{quad} * 4) + 2));
}

// All strips have the first one's, so what follows from it alone is worked out once for a call.
Address Quads::source(unsigned quad) const {
  const U32 offset = is_strip_ ? load_field<U32>(first_places_, sources_offset)
                               : load_field<U32>(places_, sources_offset + size_t{quad} * 4);
  return sources_ + convert<U64>(offset);
}

U32 Quads::quad_word(unsigned quad, uint32_t word) const {
  return load_field<U32>(load_field<Address>(source(quad), 0), size_t{word} * 4);
}

// Each quad's word of the four that lie at that offset from the places.
U32 Quads::own_word(size_t offset) const {
  const Value words = emit(Op::load_words, Type::i32, {places_, places_, places_, places_}, offset, flag::invariant);
  constexpr uint64_t word_q_to_quad_q = 0xFFFF'AAAA'5555'0000;
  return U32(emit(Op::swizzle, Type::i32, {words}, word_q_to_quad_q));
}

U32 Quads::x() const {
  if (is_strip_) return quad_x(0) + ((lane_index() >> 2U << 1U) | (lane_index() & 1U));
  return (own_word(0) & 0xFFFFU) | (lane_index() & 1U);
}

U32 Quads::y() const { return (is_strip_ ? quad_y(0) : own_word(0) >> 16U) | (lane_index() >> 1U & 1U); }

Bool Quads::front_facing() const {
  if (is_strip_) return load_field<U32>(source(0), offsetof(QuadSource, front_facing)) != 0U;
  const Value words = emit(Op::load_words, Type::i32, {source(0), source(1), source(2), source(3)},
                           offsetof(QuadSource, front_facing) - 8, flag::invariant);
  return quad_swizzle(U32(words), 2, 2, 2, 2) != 0U;
}

SampleMask Quads::coverage(uint32_t sample_count) const {
  return own_word(coverage_offset) >> (lane_index() & 3U) & all_samples(sample_count);
}

// The four words of a vertex's record among which that word is, in the four lanes of each quad. For a strip it is that
// word alone, and uniform.
F32 Quads::row(unsigned vertex, uint32_t word) const {
  const auto record = [&](unsigned quad) { return load_field<Address>(source(quad), vertex * sizeof(void*)); };
  if (is_strip_) return load_field<F32>(record(0), size_t{word} * 4);
  return F32(emit(Op::load_words, Type::f32, {record(0), record(1), record(2), record(3)}, uint64_t{word} / 4 * 16,
                  flag::invariant));
}

F32 Quads::spread(F32 row, uint32_t word) const {
  return is_strip_ ? row : quad_swizzle(row, word % 4, word % 4, word % 4, word % 4);
}
F32 Quads::at_vertex(unsigned vertex, uint32_t word) const { return spread(row(vertex, word), word); }
F32 Quads::from_first(unsigned vertex, uint32_t word) const { return spread(row(vertex, word) - row(0, word), word); }

F32 Quads::inverse_area() const {
  return 1.0F / difference_of_products(from_first(1, x_word), from_first(2, y_word), from_first(1, y_word),
                                       from_first(2, x_word));
}

Quads::Weights Quads::linear_weights(const PixelOffset& at) const {
  const F32 right = convert<F32>(I32(x())) + at.x - at_vertex(0, x_word);
  const F32 down = convert<F32>(I32(y())) + at.y - at_vertex(0, y_word);
  return {fma(right, from_first(2, y_word), -(down * from_first(2, x_word))) * inverse_area(),
          fma(down, from_first(1, x_word), -(right * from_first(1, y_word))) * inverse_area()};
}

F32 Quads::combine(uint32_t word, const Weights& weights) const {
  if (of_points_) return constant(word);
  return fma(weights[1], from_first(2, word), fma(weights[0], from_first(1, word), at_vertex(0, word)));
}

F32 Quads::depth(const PixelOffset& at) const { return combine(z_word, linear_weights(at)); }
F32 Quads::inverse_w(const PixelOffset& at) const { return combine(inverse_w_word, linear_weights(at)); }

F32 Quads::bounded_depth(const PixelOffset& at) const {
  const auto [a, b, c] = std::array{row(0, z_word), row(1, z_word), row(2, z_word)};
  return clamp(depth(at), spread(min(min(a, b), c), z_word), spread(max(max(a, b), c), z_word));
}

F32 Quads::interpolate(uint32_t word, Smoothing smoothing, const PixelOffset& at) const {
  if (smoothing == Smoothing::flat) return at_vertex(0, word);
  const Weights linear = linear_weights(at);
  if (smoothing == Smoothing::linear) return combine(word, linear);
  const F32 w = 1.0F / inverse_w(at);
  return combine(word, {linear[0] * at_vertex(1, inverse_w_word) * w, linear[1] * at_vertex(2, inverse_w_word) * w});
}

// The sum makes a NaN a computed one, as interpolation would: the vertex routine has left its bits open.
F32 Quads::constant(uint32_t word) const { return spread(row(0, word) + 0.0F, word); }

F32 Quads::depth_slope() const {
  const auto rise = [&](uint32_t other_axis) {
    return abs(difference_of_products(from_first(1, z_word), from_first(2, other_axis), from_first(2, z_word),
                                      from_first(1, other_axis)));
  };
  return max(rise(x_word), rise(y_word)) * abs(inverse_area());
}

F32 Quads::largest_depth() const {
  return spread(max(max(abs(row(0, z_word)), abs(row(1, z_word))), abs(row(2, z_word))), z_word);
}

// A line's third vertex is as far from the first as the second is, and square to it.
F32 Quads::line_coverage(F32 width) const {
  const F32 length =
      sqrt(fma(from_first(1, x_word), from_first(1, x_word), from_first(1, y_word) * from_first(1, y_word)));
  const auto [along, across] = linear_weights({});
  const auto inside_by = [](F32 distance) { return clamp(distance + 0.5F, 0.0F, 1.0F); };
  return inside_by(width * 0.5F - abs(across * length)) * inside_by(min(along, 1.0F - along) * length);
}

}  // namespace retriever::raster
