#include "exec/geometry_stage.hpp"

#include "base/align.hpp"
#include "stages/emitted_strips.hpp"
#include "stages/geometry_routine.hpp"

namespace retriever::exec {

VertexSink GeometryStage::open(uint32_t slot_count) {
  const size_t record_bytes = context_.draw->code().program.geometry_inputs.size_bytes();
  return {.copies = records_.room_for(align_up(slot_count, ir::lane_count) * record_bytes)};
}

void GeometryStage::take(const stages::PrimitiveBatch& batch) {
  GraphicsProgram::Routines& program = context_.draw->code().program;
  list_corners(batch, program.geometry_inputs, corner_offsets_);
  ids_ = batch.ids;
  corners_ = batch.topology.corners;
  next_invocation_ = 0;
  invocation_count_ = batch.count() * program.last.geometry.invocations;
  context_.counters->geometry_invocations += invocation_count_;
  program.geometry_routine(context_.session).expect(divide_up(invocation_count_, ir::lane_count));
}

bool GeometryStage::advance(Outlet& outlet) {
  if (next_invocation_ == invocation_count_) return false;
  const PreparedDraw& draw = *context_.draw;
  GraphicsProgram::Routines& program = draw.code().program;
  const ir::GeometryModes& modes = program.last.geometry;
  const uint32_t vectors = std::max(stages::usual_batch_slots / ir::lane_count / std::max(modes.max_vertices, 1U), 1U);
  const uint32_t count = std::min(invocation_count_ - next_invocation_, vectors * ir::lane_count);
  const stages::GeometryWork work{.input = {.records = records_.data(),
                                            .corner_offsets = corner_offsets_.data(),
                                            .ids = ids_,
                                            .resources = draw.resources,
                                            .polled = &context_.watched.words,
                                            .corners = corners_,
                                            .view = draw.view},
                                  .tags = tags_.data(),
                                  .counts = counts_.data(),
                                  .first_invocation = next_invocation_,
                                  .invocation_count = count};
  next_invocation_ += count;
  const VertexSink sink = outlet.open(align_up(count, ir::lane_count) * modes.max_vertices);
  const jit::Routine& routine = program.geometry_routine(context_.session);
  context_.watched.run("geometry", &program.last, [&] { routine.run(&work, &sink); });

  const stages::PrimitiveBatch batch =
      stages::assemble_strips({tags_.data(), counts_.data(), count, modes.max_vertices}, draw.code().output_topology,
                              modes.streams, primitives_.data());
  for (uint32_t stream = 0; stream < ir::max_streams; ++stream)
    context_.counters->geometry_primitives += batch.count(stream);
  outlet.take(batch);
  return true;
}

}  // namespace retriever::exec
