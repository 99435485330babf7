#include "exec/vertex_stage.hpp"

#include <numeric>

#include "base/align.hpp"
#include "debug/draw_watch.hpp"

namespace retriever::exec {
namespace {

// Small instances are shaded together up to this many vertices.
constexpr uint32_t packed_vertices = 512;

}  // namespace

void VertexStage::start(const Piece& piece) {
  rest_ = piece;
  instances_done_ = piece.instance_count;
}

bool VertexStage::advance(Outlet& outlet) {
  while (instances_done_ == rest_.instance_count) {
    if (rest_.begin == rest_.end) return false;
    load_window();
  }
  const uint32_t instances = std::min(instances_together_, rest_.instance_count - instances_done_);
  if (instances != instances_laid_out_) window_.repeat(instances_laid_out_ = instances);
  const stages::Topology& topology = assembly_key_.topology;
  const stages::PrimitiveBatch batch{
      .topology = topology,
      .slot_count = window_.vertex_count() * instances,
      .streams = {{{slots_.data(), size_t{primitive_count_} * instances * topology.slots_per_primitive()}}},
      .ids = ids_.data()};
  shade(rest_.first_instance + instances_done_, instances, outlet.open(batch.slot_count));
  instances_done_ += instances;
  outlet.take(batch);
  return true;
}

void VertexStage::load_window() {
  const PreparedDraw& draw = *context_.draw;
  const stages::Topology& topology = draw.code().input_topology;
  const uint32_t begin = rest_.begin;
  const stages::WindowStart start = window_start_of(topology, rest_.run_start, begin);
  const uint32_t end = start.first + std::min(rest_.end - start.first, draw.grain.window_positions);
  const uint32_t ahead = std::min(topology.reach(), draw.call.count - end);
  const bool has_new_slots = window_.load(draw.stream, start.first, end + ahead - start.first, start.hub);
  const AssemblyKey key{topology, start.phase, ahead, start.hub.has_value()};
  if (has_new_slots || key != assembly_key_) {
    assembly_key_ = key;
    primitive_count_ = assemble(topology, start, window_, ahead, slots_.data());
  }
  uint64_t input_vertices = end - begin;
  if (window_.has_restarts()) {
    rest_.run_start = draw.stream.after_last_restart(begin, end).value_or(rest_.run_start);
    input_vertices -= std::ranges::count(window_.slots().first(end - start.first), window_.restart_slot);
  }
  rest_.begin = end;

  Counters& counters = *context_.counters;
  counters.input_vertices += input_vertices * rest_.instance_count;
  if (primitive_count_ == 0) return;
  counters.input_primitives += uint64_t{primitive_count_} * rest_.instance_count;
  counters.vertex_invocations += uint64_t{window_.vertex_count()} * rest_.instance_count;
  instances_done_ = instances_laid_out_ = 0;
  instances_together_ = 1;
  if (draw.usual_variant().packs_instances) repeat_primitives();
  if (draw.code().program.numbers_primitives) {
    ids_.resize(size_t{primitive_count_} * instances_together_);
    for (auto first = ids_.begin(); first != ids_.end(); first += primitive_count_)
      std::iota(first, first + primitive_count_, rest_.first_primitive);
    rest_.first_primitive += primitive_count_;
  }
}

void VertexStage::repeat_primitives() {
  const stages::Topology& topology = assembly_key_.topology;
  const uint32_t instance_slots = primitive_count_ * topology.slots_per_primitive();
  instances_together_ = std::min({rest_.instance_count, packed_vertices / window_.vertex_count(),
                                  context_.draw->grain.window_positions / primitive_count_,
                                  static_cast<uint32_t>(slots_.size()) / instance_slots});
  const auto step = static_cast<uint16_t>(window_.vertex_count());
  const uint32_t slot_count = instance_slots * instances_together_;
  for (uint32_t n = instance_slots; n < slot_count; ++n) slots_[n] = slots_[n - instance_slots] + step;
  if (!topology.gives_primitives() || topology.corners != 2) return;
  // A line's third member is no slot.
  for (uint32_t n = instance_slots + 2; n < slot_count; n += 3) slots_[n] = slots_[n - instance_slots];
}

void VertexStage::shade(uint32_t first_instance, uint32_t instance_count, VertexSink sink) {
  const PreparedDraw& draw = *context_.draw;
  const vertex_fetch::DrawCall& call = draw.call;
  if (draw.is_traced) {
    const size_t vectors = divide_up(window_.vertex_count() * instance_count, ir::lane_count);
    captured_.resize(vectors * draw.watch->attribute_count());
    traced_positions_.resize(vectors);
    if (!sink.positions) sink.positions = traced_positions_.data();
  }
  const VertexWork work{.bindings = draw.bindings.data(),
                        .resources = draw.resources,
                        .vertex_indices = window_.vertex_indices(),
                        .instance_offsets = window_.instance_offsets(),
                        .vertex_count = window_.vertex_count() * instance_count,
                        .instance_index = call.first_instance + first_instance,
                        .first_instance = call.first_instance,
                        .base_vertex = draw.stream.vertex_offset,
                        .draw_index = call.draw_index,
                        .view = draw.view,
                        .captured = captured_.data(),
                        .polled = &context_.watched.words};
  const VertexVariant usual = draw.usual_variant();
  VertexVariant variant = usual;
  const bool wraps = window_.highest_vertex() == ~0U;
  if (work.vertex_count % ir::lane_count != 0 || wraps) variant.addressing = vertex_fetch::Addressing::indexed;
  if (!is_in_bounds(draw.bindings, window_.highest_vertex(), call.first_instance,
                    first_instance + instance_count - 1)) {
    variant.addressing = vertex_fetch::Addressing::checked;
  }
  jit::Routine& routine = draw.code().vertex_routines.get(context_.session, variant);
  if (variant.addressing != usual.addressing) routine.expect(divide_up(work.vertex_count, ir::lane_count));
  context_.watched.run("vertex", draw.code().program.shader(ir::Stage::vertex), [&] { routine.run(&work, &sink); });
  if (!draw.watch) return;
  draw.watch->observe({.vertex_count = work.vertex_count,
                       .vertex_indices = work.vertex_indices,
                       .instance_offsets = work.instance_offsets,
                       .instance_index = work.instance_index,
                       .view = work.view,
                       .positions = sink.positions,
                       .captured = work.captured,
                       .is_in_bounds = variant.addressing != vertex_fetch::Addressing::checked});
}

}  // namespace retriever::exec
