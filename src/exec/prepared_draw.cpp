#include "exec/prepared_draw.hpp"

namespace retriever::exec {
namespace {

// Below this many positions, an instance would leave too much of its last vector empty.
constexpr uint32_t min_unpacked_positions = 256;
// Where each position may give a vertex, or be copied for a later stage, more than this would leave the cache.
constexpr uint32_t short_window_positions = 1008;

// What a patch expands to is known only after its control shader. So a draw is cut into enough jobs to share even if
// it has few patches, and into larger ones when it has many, which are then likely to be small.
constexpr uint64_t jobs_of_tessellated_draw = 128;
constexpr uint64_t min_job_patches = 8;
constexpr uint64_t max_job_patches = 256;

// How many of a strip's positions each window shares with the one before.
uint32_t overlap_of(const stages::Topology& topology) {
  return topology.chain == stages::Topology::Chain::strip ? topology.span() - 1 + topology.reach() : 0;
}

uint32_t job_primitives(const PreparedCode& code, const vertex_fetch::DrawCall& call) {
  if (code.program.tessellates()) {
    const uint64_t patches = uint64_t{code.input_topology.primitives_in(call.count)} * call.instance_count;
    return static_cast<uint32_t>(std::clamp(patches / jobs_of_tessellated_draw, min_job_patches, max_job_patches));
  }
  const ir::GeometryModes& modes = code.program.last.geometry;
  return std::max(job_weight / std::max(modes.invocations * modes.max_vertices, 1U), ir::lane_count);
}

}  // namespace

PreparedCode::PreparedCode(const GraphicsState& graphics, const raster::RenderTarget& target)
    : graphics(graphics),
      program(graphics.program->routines()),
      input_topology(program.input_topology(graphics.primitive)),
      output_topology(program.output_topology(graphics.primitive)),
      vertex_routines(program.for_layout(graphics.vertex_layout)),
      fragment_code(program.for_key({graphics.fragment, graphics.primitive, output_topology.corners, program.linkage,
                                     target, vertex_routines.constant_words()})) {}

PreparedState::PreparedState(const PreparedCode& code, const DrawValues& values, const raster::RenderTarget& target,
                             Arena& arena)
    : code(code),
      geometry(code.graphics.primitive, code.output_topology, values.viewports, code.program.linkage, target,
               code.samples, arena),
      fragment_data(values.fragment, geometry, target),
      coarse_depth(code.fragment_code.key(), fragment_data, geometry.linkage,
                   code.program.shader(ir::Stage::fragment)) {}

Grain::Grain(const PreparedCode& code, const vertex_fetch::DrawCall& call) : window_positions(short_window_positions) {
  const stages::Topology& topology = code.input_topology;
  if (code.program.last.stage != ir::Stage::vertex) {
    job_positions = std::min(job_primitives(code, call) * topology.step() + overlap_of(topology), job_weight);
    window_positions = std::min(short_window_positions / topology.step() * topology.step(), job_positions);
  } else if (call.indexed && !code.program.numbers_primitives && topology.reach() == 0) {
    window_positions = vertex_fetch::IndexWindow::max_positions;
  }
}

VertexVariant PreparedDraw::usual_variant() const {
  const bool is_contiguous = !call.indexed && call.count >= grain.window_positions &&
                             grain.window_positions % ir::lane_count == 0 &&
                             code().input_topology.chain != stages::Topology::Chain::fan;
  return {.addressing = is_contiguous ? vertex_fetch::Addressing::contiguous : vertex_fetch::Addressing::indexed,
          .packs_instances =
              call.instance_count > 1 && call.count < std::min(min_unpacked_positions, grain.window_positions),
          .captures = is_traced};
}

void cut_into_pieces(const PreparedDraw& draw, FunctionRef<void(Piece)> take) {
  const uint32_t count = draw.call.count;
  const auto [job_positions, window_positions] = draw.grain;
  if (count <= window_positions) {
    for (uint32_t first = 0; first < draw.call.instance_count;) {
      const uint32_t instances = std::min(draw.call.instance_count - first, job_positions / count);
      take({.first_instance = first, .instance_count = instances, .end = count});
      first += instances;
    }
    return;
  }

  // A piece is a whole number of full windows. The stipple of a strip counts on from its start, so that is not cut.
  const PreparedCode& code = draw.code();
  const stages::Topology& topology = code.input_topology;
  const uint32_t overlap = overlap_of(topology);
  const bool is_stippled_strip = overlap != 0 && topology.corners == 2 && code.graphics.primitive.line_stipple &&
                                 code.program.last.stage == ir::Stage::vertex;
  const uint32_t step = is_stippled_strip ? count : job_positions / window_positions * (window_positions - overlap);
  for (uint32_t instance = 0; instance < draw.call.instance_count; ++instance) {
    for (Piece piece{.first_instance = instance, .instance_count = 1}; piece.begin < count; piece.begin = piece.end) {
      piece.end = static_cast<uint32_t>(
          std::min<uint64_t>(uint64_t{piece.begin} + step + (piece.begin == 0 ? overlap : 0), count));
      take(piece);
      if (piece.end == count) break;
      if (code.program.numbers_primitives)
        piece.first_primitive += count_primitives(topology, draw.stream, piece.run_start, piece.begin, piece.end);
      piece.run_start = draw.stream.after_last_restart(piece.begin, piece.end).value_or(piece.run_start);
    }
  }
}

}  // namespace retriever::exec
