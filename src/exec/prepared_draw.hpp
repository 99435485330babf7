// A draw as the workers see it, and the pieces into which it is cut. Where the cuts lie depends on the draw alone.
#pragma once

#include "exec/command_list.hpp"
#include "exec/routines.hpp"
#include "raster/tiles/coarse_depth.hpp"

namespace retriever::debug {
class DrawWatch;
}

namespace retriever::exec {

// What the draws of one GraphicsState share, in one render pass.
struct PreparedState {
  PreparedState(const GraphicsState& graphics, const raster::RenderTarget& target, Arena& arena);

  const raster::Geometry geometry;
  const raster::FragmentData fragment_data;
  VertexRoutines& vertex_routines;
  FragmentRoutine& fragment_routine;
  const raster::CoarseDepth coarse_depth;
};

// With multiview there is one for each view.
struct PreparedDraw {
  const PreparedState* state;
  std::span<const vertex_fetch::FetchBinding> bindings;
  const void* resources;
  vertex_fetch::DrawCall call;
  vertex_fetch::IndexStream stream;
  uint32_t view;
  bool is_traced;
  debug::DrawWatch* watch;  // Null unless checks or the trace are on.

  // How many positions are shaded together. Without indices all are distinct vertices, and more would leave the cache.
  uint32_t window_positions() const { return call.indexed ? vertex_fetch::IndexWindow::max_positions : 1008; }
  // The routine that its batches use, but for those at a buffer's end or the draw's.
  VertexVariant usual_variant() const;
};

// The primitives that end in [begin, end), in each of some instances. Several instances come only with all of a draw's
// positions, in one window.
struct Piece {
  uint16_t draw;
  uint32_t first_instance;  // Counted from firstInstance.
  uint32_t instance_count;
  uint32_t begin;
  uint32_t end;
  uint32_t run_start;  // The position after the last restart before `begin`.

  uint64_t position_count() const { return uint64_t{end - begin} * instance_count; }
};

// A job is about this many positions, of one draw or of many.
constexpr uint32_t job_positions = 2 * vertex_fetch::IndexWindow::max_positions;

// Gives the pieces in order, without their `draw`.
void cut_into_pieces(const PreparedDraw& draw, FunctionRef<void(Piece)> take);

}  // namespace retriever::exec
