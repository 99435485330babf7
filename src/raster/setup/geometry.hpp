// The state that takes a batch of shaded vertices to tiles, and the batch itself.
#pragma once

#include <algorithm>

#include "base/arena.hpp"
#include "raster/setup/linkage.hpp"
#include "raster/state.hpp"
#include "stages/assembly.hpp"

namespace retriever::raster {

using stages::Primitive;
using stages::Topology;

constexpr int32_t subpixels = 1 << subpixel_bits;
constexpr unsigned tile_shift = 6;
constexpr int32_t tile_size = 1 << tile_shift;

// Vertices are clipped to this range of pixels, in which a float holds every subpixel exactly and an edge function
// changes by less than 2^31 across a tile.
constexpr int32_t guard_band_low = -16000;
constexpr int32_t guard_band_high = 32000;

// Pixels from (left, top) up to but without (right, bottom).
struct Rectangle {
  int32_t left = 0;
  int32_t top = 0;
  int32_t right = 0;
  int32_t bottom = 0;

  static Rectangle of(const VkRect2D& rectangle);
  bool empty() const { return left >= right || top >= bottom; }
  Rectangle intersect(const Rectangle& other) const {
    return {std::max(left, other.left), std::max(top, other.top), std::min(right, other.right),
            std::min(bottom, other.bottom)};
  }
};

// In subpixels.
struct Point {
  int32_t x;
  int32_t y;
};

// The state's own, or the standard ones of its count.
SampleLocations sample_locations_of(const FragmentState& state);

struct SamplePattern {
  explicit SamplePattern(const FragmentState& state);

  uint32_t count;
  std::array<Point, max_samples> positions{};  // From a pixel's top left corner.
  // A pixel can be covered only between these distances from that corner.
  int32_t first_offset = subpixels;
  int32_t last_offset = 0;
};

struct Viewport {
  std::array<float, 3> scale;  // For x and y, to subpixels.
  std::array<float, 3> offset;
  Rectangle point_scissor;  // Within the render area.
  Rectangle scissor;  // Within the viewport too, which stands in for clipping polygons to it, and ends wide lines.
  std::array<float, 2> depth_range;  // The lower limit first.
};

struct Geometry {
  // `topology` is that of the last stage's primitives. There is at least one viewport.
  Geometry(const PrimitiveState& state, const Topology& topology, std::span<const ViewportState> viewports,
           const Linkage& linkage, const RenderTarget& target, const SamplePattern& samples, Arena& arena);

  const PrimitiveState& state;
  const Linkage& linkage;
  const Topology topology;
  const SamplePattern& samples;
  const VkFormat depth_format;
  std::span<const Viewport> viewports;
};

// What the constant factor of the depth bias is multiplied by; 0 where that depends on the primitive's exponent.
float depth_bias_unit(const PrimitiveState& state, VkFormat depth_format);

// The clip coordinates of 16 vertices: x, y, z and w, each for all lanes.
struct alignas(64) PositionVector {
  std::array<std::array<float, ir::lane_count>, 4> components;
};

struct Batch {
  const PositionVector* positions;
  uint32_t vertex_count;
  uint32_t first_record;  // In the binner's records; the others follow it.
  std::span<const Primitive> primitives;
  uint16_t draw;  // What the tiles will know the draw by.
  // Setup fills these in: the viewport of all vertices, or else that of each.
  uint8_t viewport = 0;
  const uint8_t* viewports = nullptr;
};

}  // namespace retriever::raster
