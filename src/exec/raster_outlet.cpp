#include "exec/raster_outlet.hpp"

#include <cstring>

#include "base/align.hpp"
#include "debug/draw_watch.hpp"

namespace retriever::exec {

using ir::lane_count;

VertexSink RasterOutlet::open(uint32_t slot_count) {
  const PreparedDraw& draw = *context_.draw;
  const GraphicsProgram::Routines& program = draw.code().program;
  first_record_ = bins.add_records(size_t{align_up(slot_count, lane_count)} * program.linkage.record_bytes());
  return {.positions = positions_.data(),
          .records = bins.records.data() + first_record_,
          .copies = draw.feeds_back ? feedback.add_records(program.feedback, slot_count) : nullptr};
}

void RasterOutlet::take(const stages::PrimitiveBatch& batch) {
  const PreparedDraw& draw = *context_.draw;
  const GraphicsProgram::Routines& program = draw.code().program;
  for (uint32_t stream = 0; stream < ir::max_streams; ++stream) {
    const size_t count = stages::as_primitives(batch.streams[stream]).size();
    context_.counters->streams[stream].generated += count;
    if (draw.feeds_back) context_.counters->streams[stream].needed += count;
  }
  if (draw.feeds_back) feedback.add(program.feedback, batch, bins.job);

  const raster::Geometry& geometry = draw.state->geometry;
  const bool follows_vertex_shader = program.last.stage == ir::Stage::vertex;
  raster::Batch visible{.positions = positions_.data(),
                        .vertex_count = batch.slot_count,
                        .first_record = first_record_,
                        .primitives = stages::as_primitives(batch.streams[geometry.state.stream]),
                        .draw = context_.draw_index};
  context_.counters->clipped_primitives += visible.primitives.size();
  if (!follows_vertex_shader) {
    // A geometry shader may have left its last rows empty.
    bins.records.set_size(first_record_ +
                          size_t{align_up(batch.slot_count, lane_count)} * program.linkage.record_bytes());
    if (draw.watch) draw.watch->observe_primitives(visible, batch.topology, draw.view);
  } else if (program.linkage.primitive_id_word != 0) {
    give_primitives_own_records(visible, batch.ids);
  }
  bin_batch(kernels_, geometry, visible, bins, scratch_);
}

// PrimitiveId rides in the record of the provoking vertex, which neighbours may share. So each gets a copy.
void RasterOutlet::give_primitives_own_records(raster::Batch& batch, const uint32_t* ids) {
  const raster::Geometry& geometry = context_.draw->state->geometry;
  const size_t record_bytes = geometry.linkage.record_bytes();
  const auto count = static_cast<uint32_t>(batch.primitives.size());
  const uint32_t first_copy = align_up(batch.vertex_count, lane_count);
  const uint32_t corners = geometry.topology.corners;
  const unsigned provoking = corners == 2 && geometry.topology.provoking_last ? 1 : 0;
  bins.add_records(align_up(count, lane_count) * record_bytes);
  std::byte* const records = bins.records.data() + batch.first_record;
  numbered_.assign(batch.primitives.begin(), batch.primitives.end());
  for (uint32_t n = 0; n < count; ++n) {
    const uint32_t from = numbered_[n][provoking];
    const uint32_t to = first_copy + n;
    for (unsigned axis = 0; axis < 4; ++axis) {
      positions_[to / lane_count].components[axis][to % lane_count] =
          positions_[from / lane_count].components[axis][from % lane_count];
    }
    std::memcpy(records + to * record_bytes, records + from * record_bytes, record_bytes);
    std::memcpy(records + to * record_bytes + size_t{geometry.linkage.primitive_id_word} * 4, &ids[n], 4);
    numbered_[n][provoking] = static_cast<uint16_t>(to);
    if (corners == 1) numbered_[n].fill(static_cast<uint16_t>(to));
  }
  batch.vertex_count = first_copy + count;
  batch.primitives = numbered_;
}

}  // namespace retriever::exec
