// A draw as the workers see it, and the pieces into which it is cut. Where the cuts lie depends on the draw alone.
#pragma once

#include "exec/command_list.hpp"
#include "exec/routines.hpp"
#include "raster/tiles/coarse_depth.hpp"

namespace retriever::debug {
class DrawWatch;
}

namespace retriever::exec {

// The code that a GraphicsState selects in one render pass.
struct PreparedCode {
  PreparedCode(const GraphicsState& graphics, const raster::RenderTarget& target);

  const GraphicsState& graphics;
  GraphicsProgram::Routines& program;
  const stages::Topology input_topology;
  const stages::Topology output_topology;
  const raster::SamplePattern samples{graphics.fragment};
  VertexRoutines& vertex_routines;
  FragmentCode& fragment_code;
};

// What the draws that also have the same DrawValues share.
struct PreparedState {
  PreparedState(const PreparedCode& code, const DrawValues& values, const raster::RenderTarget& target, Arena& arena);

  const PreparedCode& code;
  const raster::Geometry geometry;
  const raster::FragmentData fragment_data;
  const raster::CoarseDepth coarse_depth;
};

// A job is about this many positions, of one draw or of many, unless later stages multiply them.
constexpr uint32_t job_weight = 2 * vertex_fetch::IndexWindow::max_positions;

// How finely a draw is cut.
struct Grain {
  Grain(const PreparedCode& code, const vertex_fetch::DrawCall& call);

  uint32_t job_positions = job_weight;
  uint32_t window_positions;  // How many are shaded together.
};

// With multiview there is one for each view.
struct PreparedDraw {
  const PreparedState* state;
  std::span<const vertex_fetch::FetchBinding> bindings;
  const void* resources;
  vertex_fetch::DrawCall call;
  vertex_fetch::IndexStream stream;
  Grain grain;
  uint32_t view;
  bool feeds_back;
  bool is_traced;
  debug::DrawWatch* watch;  // Null unless checks or the trace are on.
  uint32_t period;          // See Readings.
  // Both may change before each run of the tiles.
  raster::Route route;
  uint8_t fragment_variant = 0;

  const PreparedCode& code() const { return state->code; }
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
  uint32_t run_start;        // The position after the last restart before `begin`.
  uint32_t first_primitive;  // Its PrimitiveId, if the program numbers primitives.

  uint64_t position_count() const { return uint64_t{end - begin} * instance_count; }
};

// Gives the pieces in order, without their `draw`.
void cut_into_pieces(const PreparedDraw& draw, FunctionRef<void(Piece)> take);

}  // namespace retriever::exec
