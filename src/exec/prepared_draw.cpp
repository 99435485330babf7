#include "exec/prepared_draw.hpp"

namespace retriever::exec {
namespace {

// Below this many positions, an instance would leave too much of its last vector empty.
constexpr uint32_t min_unpacked_positions = 256;

}  // namespace

PreparedState::PreparedState(const GraphicsState& graphics, const raster::RenderTarget& target, Arena& arena)
    : geometry(graphics.primitive, graphics.program->routines().linkage, target, graphics.fragment.samples, arena),
      fragment_data(graphics.fragment_values, geometry, target),
      vertex_routines(graphics.program->routines().for_layout(graphics.vertex_layout)),
      fragment_routine(graphics.program->routines().for_key(
          {graphics.fragment, geometry, target, vertex_routines.constant_words()})),
      coarse_depth(fragment_routine.key(), fragment_data, geometry.linkage,
                   graphics.program->routines().fragment.get()) {}

VertexVariant PreparedDraw::usual_variant() const {
  const bool is_contiguous = !call.indexed && call.count >= window_positions() &&
                             state->geometry.topology.chain != raster::Topology::Chain::fan;
  return {.addressing = is_contiguous ? vertex_fetch::Addressing::contiguous : vertex_fetch::Addressing::indexed,
          .packs_instances = call.instance_count > 1 && call.count < min_unpacked_positions,
          .captures = is_traced};
}

void cut_into_pieces(const PreparedDraw& draw, FunctionRef<void(Piece)> take) {
  const uint32_t count = draw.call.count;
  if (count <= draw.window_positions()) {
    for (uint32_t first = 0; first < draw.call.instance_count;) {
      const uint32_t instances = std::min(draw.call.instance_count - first, job_positions / count);
      take({.first_instance = first, .instance_count = instances, .end = count});
      first += instances;
    }
    return;
  }

  // A piece is a whole number of full windows. The stipple of a strip counts on from its start, so that is not cut.
  const raster::Topology& topology = draw.state->geometry.topology;
  const uint32_t overlap = topology.chain == raster::Topology::Chain::strip ? topology.corners - 1 : 0;
  const bool is_stippled_strip = overlap == 1 && draw.state->geometry.state.line_stipple;
  const uint32_t step =
      is_stippled_strip ? count : job_positions / draw.window_positions() * (draw.window_positions() - overlap);
  for (uint32_t instance = 0; instance < draw.call.instance_count; ++instance) {
    uint32_t run_start = 0;
    for (uint32_t begin = 0; begin < count;) {
      const auto end =
          static_cast<uint32_t>(std::min<uint64_t>(uint64_t{begin} + step + (begin == 0 ? overlap : 0), count));
      take({.first_instance = instance, .instance_count = 1, .begin = begin, .end = end, .run_start = run_start});
      if (end < count) run_start = draw.stream.after_last_restart(begin, end).value_or(run_start);
      begin = end;
    }
  }
}

}  // namespace retriever::exec
