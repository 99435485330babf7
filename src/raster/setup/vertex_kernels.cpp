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

// The viewport transforms of a vector of vertices.
struct Transform {
  Floats scale[3];
  Floats offset[3];
};

Transform spread(const Viewport& viewport) {
  Transform transform;
  for (unsigned axis = 0; axis < 3; ++axis) {
    for (unsigned lane = 0; lane < width; ++lane) {
      transform.scale[axis][lane] = viewport.scale[axis];
      transform.offset[axis][lane] = viewport.offset[axis];
    }
  }
  return transform;
}

// Calls visit(vertex, transform) for the first vertex of each vector.
template <class Visit>
void for_each_vector(const Geometry& geometry, const Batch& batch, const Visit& visit) {
  const uint32_t count = batch.vertex_count;
  if (!batch.viewports) {
    const Transform shared = spread(geometry.viewports[batch.viewport]);
    for (uint32_t vertex = 0; vertex < count; vertex += width) visit(vertex, shared);
    return;
  }
  for (uint32_t vertex = 0; vertex < count; vertex += width) {
    Transform own;
    for (unsigned lane = 0; lane < width; ++lane) {
      const Viewport& viewport = geometry.viewports[batch.viewports[vertex + lane]];
      for (unsigned axis = 0; axis < 3; ++axis) {
        own.scale[axis][lane] = viewport.scale[axis];
        own.offset[axis][lane] = viewport.offset[axis];
      }
    }
    visit(vertex, own);
  }
}

// To nearest even, for magnitudes below 2^23. Adding 2^23 leaves no bits for a fraction.
Ints snap(Floats value) {
  const auto shift = reinterpret_cast<Floats>((reinterpret_cast<Ints>(value) & INT32_MIN) | 0x4B000000);
  return __builtin_convertvector(value + shift - shift, Ints);
}

float near_plane(const Geometry& geometry) { return geometry.state.depth_negative_one_to_one ? -1.0F : 0.0F; }

// A bit for each plane of the view volume that the vertex lies outside.
Ints outside_planes(const Geometry& geometry, const Clip& clip) {
  const auto [x, y, z, w] = clip;
  const Ints sides = ((x < -w) & 1) | ((x > w) & 2) | ((y < -w) & 4) | ((y > w) & 8);
  return geometry.state.depth_clip ? sides | ((z < w * near_plane(geometry)) & 16) | ((z > w) & 32) : sides;
}

bool is_outside_plane(const Geometry& geometry, const Batch& batch, unsigned plane) {
  const float sign = plane % 2 == 0 ? -1.0F : 1.0F;
  const float limit = plane == 4 ? -near_plane(geometry) : 1.0F;
  Ints outside = splat(-1);
  for (uint32_t vertex = 0; vertex < batch.vertex_count; vertex += width) {
    const auto& components = batch.positions[vertex / ir::lane_count].components;
    const uint32_t lane = vertex % ir::lane_count;
    outside &= load<Floats>(&components[plane / 2][lane]) * sign > load<Floats>(&components[3][lane]) * limit;
  }
  return sign_bits(~outside) == 0;
}

}  // namespace

// Only a plane that the first and the last vertices lie outside is tried.
bool is_outside(const Geometry& geometry, const Batch& batch) {
  const Ints ends = outside_planes(geometry, load_positions(batch, 0)) &
                    outside_planes(geometry, load_positions(batch, (batch.vertex_count - 1) / width * width));
  if (sign_bits(ends == 0) != 0) return false;
  for (unsigned plane = 0; plane < 6; ++plane) {
    if (sign_bits((ends & 1 << plane) == 0) == 0 && is_outside_plane(geometry, batch, plane)) return true;
  }
  return false;
}

void project(const Geometry& geometry, const Batch& batch, Point* places) {
  const float near = near_plane(geometry);
  const Ints depth_unclipped = splat(geometry.state.depth_clip ? 0 : -1);
  constexpr float low = guard_band_low * subpixels;
  constexpr float high = guard_band_high * subpixels;
  for_each_vector(geometry, batch, [&](uint32_t vertex, const Transform& viewport) __attribute__((always_inline)) {
    const Clip clip = load_positions(batch, vertex);
    const Floats inverse_w = 1.0F / clip.w;
    const Floats x = clip.x * inverse_w * viewport.scale[0] + viewport.offset[0];
    const Floats y = clip.y * inverse_w * viewport.scale[1] + viewport.offset[1];
    const Ints placed = (inverse_w > 0) & (x >= low) & (x <= high) & (y >= low) & (y <= high) &
                        (((clip.z >= clip.w * near) & (clip.z <= clip.w)) | depth_unclipped);
    const auto store_places = [&](Ints fixed_x, Ints fixed_y) {
      store(places + vertex, shuffle<Interleave<0>>(fixed_x, fixed_y));
      store(places + vertex + width / 2, shuffle<Interleave<1>>(fixed_x, fixed_y));
    };
    if (sign_bits(placed) == (1U << width) - 1) {
      store_places(snap(x), snap(y));
    } else {
      store_places(placed != 0 ? snap(placed != 0 ? x : Floats{}) : splat(needs_clipping),
                   placed != 0 ? snap(placed != 0 ? y : Floats{}) : outside_planes(geometry, clip));
    }
  });
}

void write_headers(const Geometry& geometry, const Batch& batch, const Point* places, std::byte* records) {
  const uint32_t record_bytes = geometry.linkage.record_bytes();
  for_each_vector(geometry, batch, [&](uint32_t vertex, const Transform& viewport) __attribute__((always_inline)) {
    const Clip clip = load_positions(batch, vertex);
    const auto pixels = [&](uint32_t first) {
      return __builtin_convertvector(load<Ints>(places + first), Floats) / subpixels;
    };
    const Floats low = pixels(vertex);
    const Floats high = pixels(vertex + width / 2);
    store_transposed(records + size_t{vertex} * record_bytes, record_bytes, shuffle<Alternate<0>>(low, high),
                     shuffle<Alternate<1>>(low, high), clip.z / clip.w * viewport.scale[2] + viewport.offset[2],
                     1.0F / clip.w);
  });
}

}  // namespace retriever::raster::RETRIEVER_ISA
RETRIEVER_END_ISA
