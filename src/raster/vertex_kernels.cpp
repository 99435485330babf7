#include "raster/simd.hpp"

RETRIEVER_BEGIN_ISA
namespace retriever::raster::RETRIEVER_ISA {
namespace {

struct Clip {
  Floats x, y, z, w;
};

Clip load_positions(const Batch& batch, uint32_t vertex) {
  const auto& components = batch.positions[vertex / ir::lane_count].components;
  const uint32_t lane = vertex % ir::lane_count;
  return {load<Floats>(&components[0][lane]), load<Floats>(&components[1][lane]), load<Floats>(&components[2][lane]),
          load<Floats>(&components[3][lane])};
}

// To nearest even, for magnitudes below 2^23. Adding 2^23 leaves no bits for a fraction.
Floats round_to_integer(Floats value) {
  const auto shift = reinterpret_cast<Floats>((reinterpret_cast<Ints>(value) & INT32_MIN) | 0x4B000000);
  return value + shift - shift;
}

void store_headers(std::byte* records, uint32_t record_bytes, Floats x, Floats y, Floats z, Floats inverse_w) {
  const Floats xy_low = shuffle<InterleaveFours<0, 1>>(x, y);
  const Floats xy_high = shuffle<InterleaveFours<1, 1>>(x, y);
  const Floats zw_low = shuffle<InterleaveFours<0, 1>>(z, inverse_w);
  const Floats zw_high = shuffle<InterleaveFours<1, 1>>(z, inverse_w);
  const Floats rows[4] = {
      shuffle<InterleaveFours<0, 2>>(xy_low, zw_low), shuffle<InterleaveFours<1, 2>>(xy_low, zw_low),
      shuffle<InterleaveFours<0, 2>>(xy_high, zw_high), shuffle<InterleaveFours<1, 2>>(xy_high, zw_high)};
#pragma GCC unroll 16
  for (size_t lane = 0; lane < width; ++lane) {
    std::memcpy(records + lane * record_bytes, reinterpret_cast<const VertexHeader*>(&rows[lane % 4]) + lane / 4,
                sizeof(VertexHeader));
  }
}

}  // namespace

bool is_outside(const Geometry& geometry, const Batch& batch) {
  const float near = geometry.state.depth_negative_one_to_one ? -1.0F : 0.0F;
  Ints outside = splat(geometry.state.depth_clip ? 63 : 15);
  uint32_t planes = 0;
  for (uint32_t vertex = 0; vertex < batch.vertex_count; vertex += width) {
    const auto [x, y, z, w] = load_positions(batch, vertex);
    outside &= ((x < -w) & 1) | ((x > w) & 2) | ((y < -w) & 4) | ((y > w) & 8) | ((z < w * near) & 16) | ((z > w) & 32);
    if (vertex == 0 && sign_bits(outside == 0) != 0) return false;
  }
  for (unsigned lane = 0; lane < width; ++lane) planes |= ~outside[lane];
  return ~planes != 0;
}

void project(const Geometry& geometry, const Batch& batch, std::byte* records, Point* places) {
  const Viewport viewport = geometry.viewports[0];
  const uint32_t record_bytes = geometry.linkage.record_bytes();
  const float near = geometry.state.depth_negative_one_to_one ? -1.0F : 0.0F;
  const Ints depth_unclipped = splat(geometry.state.depth_clip ? 0 : -1);
  constexpr float low = guard_band_low * subpixels;
  constexpr float high = guard_band_high * subpixels;
  for (uint32_t vertex = 0, count = batch.vertex_count; vertex < count; vertex += width) {
    const Clip clip = load_positions(batch, vertex);
    const Floats inverse_w = 1.0F / clip.w;
    Floats x = clip.x * inverse_w * viewport.scale[0] + viewport.offset[0];
    Floats y = clip.y * inverse_w * viewport.scale[1] + viewport.offset[1];
    const Floats z = clip.z / clip.w * viewport.scale[2] + viewport.offset[2];
    const Ints placed = (inverse_w > 0) & (x >= low) & (x <= high) & (y >= low) & (y <= high) &
                        (((clip.z >= clip.w * near) & (clip.z <= clip.w)) | depth_unclipped);
    x = round_to_integer(placed != 0 ? x : Floats{});
    y = round_to_integer(placed != 0 ? y : Floats{});
    const Ints fixed_x = placed != 0 ? __builtin_convertvector(x, Ints) : splat(needs_clipping);
    const Ints fixed_y = __builtin_convertvector(y, Ints);
    store(places + vertex, shuffle<Interleave<0>>(fixed_x, fixed_y));
    store(places + vertex + width / 2, shuffle<Interleave<1>>(fixed_x, fixed_y));
    store_headers(records + size_t{vertex} * record_bytes, record_bytes, x / subpixels, y / subpixels, z, inverse_w);
  }
}

}  // namespace retriever::raster::RETRIEVER_ISA
RETRIEVER_END_ISA
