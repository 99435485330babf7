#include "exec/geometry_worker.hpp"

#include "base/align.hpp"
#include "debug/draw_watch.hpp"

namespace retriever::exec {
namespace {

// Small instances are shaded together up to this many vertices.
constexpr uint32_t packed_vertices = 512;

}  // namespace

void GeometryWorker::run(const PreparedDraw& draw, const Piece& piece) {
  const raster::Topology& topology = draw.state->geometry.topology;
  uint32_t run_start = piece.run_start;
  scratch_.stipple_position = 0;  // The window in which a strip begins may be dropped whole.
  for (uint32_t begin = piece.begin; begin < piece.end;) {
    const raster::WindowStart start = window_start_of(topology, run_start, begin);
    const uint32_t end = start.first + std::min(piece.end - start.first, draw.window_positions());
    const bool has_new_slots = window_.load(draw.stream, start.first, end - start.first, start.hub);
    if (const AssemblyKey key{topology, start.phase, start.hub.has_value()}; has_new_slots || key != assembly_key_) {
      assembly_key_ = key;
      primitive_count_ = assemble(topology, start, window_, primitives_.data());
    }
    uint64_t input_vertices = end - begin;
    if (window_.has_restarts()) {
      run_start = draw.stream.after_last_restart(begin, end).value_or(run_start);
      input_vertices -= std::ranges::count(window_.slots(), window_.restart_slot);
    }
    counters_.input_vertices += input_vertices * piece.instance_count;
    if (primitive_count_ != 0) run_window(draw, piece, primitive_count_);
    begin = end;
  }
}

void GeometryWorker::run_window(const PreparedDraw& draw, const Piece& piece, uint32_t primitive_count) {
  const raster::Geometry& geometry = draw.state->geometry;
  const uint32_t vertex_count = window_.vertex_count();
  uint32_t together = 1;
  if (draw.usual_variant().packs_instances) {
    together = std::min({piece.instance_count, packed_vertices / vertex_count, max_vertices / primitive_count});
    const auto step = static_cast<uint16_t>(vertex_count);
    const uint16_t third_step = geometry.topology.corners == 2 ? 0 : step;
    for (uint32_t n = primitive_count; n < primitive_count * together; ++n) {
      primitives_[n] = primitives_[n - primitive_count];
      primitives_[n][0] += step;
      primitives_[n][1] += step;
      primitives_[n][2] += third_step;
    }
  }

  uint32_t laid_out = 0;
  for (uint32_t done = 0; done < piece.instance_count; done += together) {
    const uint32_t instances = std::min(together, piece.instance_count - done);
    if (instances != laid_out) window_.repeat(laid_out = instances);
    const raster::Batch batch{
        .positions = positions_.data(),
        .vertex_count = vertex_count * instances,
        .first_record = bins_.add_records(size_t{align_up(vertex_count * instances, ir::lane_count)} *
                                          geometry.linkage.record_bytes()),
        .primitives = {primitives_.data(), size_t{primitive_count} * instances},
        .draw = piece.draw};
    shade(draw, piece.first_instance + done, instances, bins_.records.data() + batch.first_record);
    bin_batch(kernels_, geometry, batch, bins_, scratch_);
  }

  const uint64_t primitives = uint64_t{primitive_count} * piece.instance_count;
  counters_.input_primitives += primitives;
  counters_.vertex_invocations += uint64_t{vertex_count} * piece.instance_count;
  counters_.clipping_invocations += primitives;
  counters_.clipping_primitives += primitives;
}

void GeometryWorker::shade(const PreparedDraw& draw, uint32_t first_instance, uint32_t instance_count,
                           std::byte* records) {
  const vertex_fetch::DrawCall& call = draw.call;
  if (draw.is_traced) {
    captured_.resize(divide_up(window_.vertex_count() * instance_count, ir::lane_count) *
                     draw.watch->attribute_count());
  }
  const VertexWork work{.bindings = draw.bindings.data(),
                        .resources = draw.resources,
                        .vertex_indices = window_.vertex_indices(),
                        .instance_offsets = window_.instance_offsets(),
                        .positions = positions_.data(),
                        .records = records,
                        .vertex_count = window_.vertex_count() * instance_count,
                        .instance_index = call.first_instance + first_instance,
                        .first_instance = call.first_instance,
                        .base_vertex = draw.stream.vertex_offset,
                        .draw_index = call.draw_index,
                        .view = draw.view,
                        .captured = captured_.data(),
                        .polled = &watched_.words};
  const VertexVariant usual = draw.usual_variant();
  VertexVariant variant = usual;
  const bool wraps = window_.highest_vertex() == ~0U;
  if (work.vertex_count % ir::lane_count != 0 || wraps) variant.addressing = vertex_fetch::Addressing::indexed;
  if (!is_in_bounds(draw.bindings, window_.highest_vertex(), call.first_instance,
                    first_instance + instance_count - 1)) {
    variant.addressing = vertex_fetch::Addressing::checked;
  }
  jit::Routine& routine = draw.state->vertex_routines.get(session_, variant);
  if (variant.addressing != usual.addressing) routine.expect(divide_up(work.vertex_count, ir::lane_count));
  watched_.run("vertex", draw.state->vertex_routines.program().vertex.get(), [&] { routine.run(&work); });
  if (!draw.watch) return;
  draw.watch->observe({.vertex_count = work.vertex_count,
                       .vertex_indices = work.vertex_indices,
                       .instance_offsets = work.instance_offsets,
                       .instance_index = work.instance_index,
                       .view = work.view,
                       .positions = work.positions,
                       .captured = work.captured,
                       .is_in_bounds = variant.addressing != vertex_fetch::Addressing::checked});
}

}  // namespace retriever::exec
