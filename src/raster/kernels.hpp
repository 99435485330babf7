// The rasteriser's inner loops, compiled once for each instruction set. All give the same results.
#pragma once

#include "base/os/cpu.hpp"
#include "raster/setup/coverage.hpp"
#include "raster/tiles/quad_queue.hpp"

namespace retriever::raster {

// The x of a vertex that has no place on the screen until it is clipped. Its y then has a bit for each plane of the
// view volume that it lies outside.
constexpr int32_t needs_clipping = INT32_MIN;

struct Kernels {
  // Whether all vertices lie outside one plane of the view volume.
  bool (*is_outside)(const Geometry& geometry, const Batch& batch);
  // Writes each vertex's place in its viewport, for whole vectors.
  void (*project)(const Geometry& geometry, const Batch& batch, Point* places);
  // Completes the records of those that have a place.
  void (*write_headers)(const Geometry& geometry, const Batch& batch, const Point* places, std::byte* records);
  // Culls and bins the batch's triangles in order, and leaves to `clip` those with a vertex that needs clipping, or
  // that has another viewport than the first.
  void (*bin_triangles)(const Geometry& geometry, const Batch& batch, const Point* places, Bins& bins,
                        FunctionRef<void(const Primitive&)> clip);
  // The blocks of a clockwise convex polygon of three or four corners within bounds that lie in one tile.
  uint32_t (*cover)(std::span<const Point> polygon, const Rectangle& bounds, const SamplePattern& samples,
                    Block* blocks);
  // Queues the quads of the cursor's next entries, as long as their jobs are before `job_end`. `band` is their tile, or
  // some of its rows of quads.
  void (*queue_quads)(Bins::Cursor& cursor, uint32_t job_end, const Rectangle& band, QuadQueue& queue);
};

const Kernels& kernels_for(Isa isa);

// Adds a whole triangle to each tile that it touches, unless it is culled. `entry` gives its draw and records.
void bin_whole_triangle(const Geometry& geometry, const Viewport& viewport, std::array<Point, 3> corners, Entry entry,
                        Bins& bins);

// Whether a polygon is front-facing, by the sign of its `cross`.
inline bool faces_front(const PrimitiveState& state, bool clockwise) {
  return clockwise == (state.front_face == VK_FRONT_FACE_CLOCKWISE);
}
inline bool is_culled(const PrimitiveState& state, bool clockwise) {
  return (state.cull_mode & (faces_front(state, clockwise) ? VK_CULL_MODE_FRONT_BIT : VK_CULL_MODE_BACK_BIT)) != 0;
}

}  // namespace retriever::raster
