#include "exec/routines.hpp"

#include <utility>

#include "base/error.hpp"
#include "stages/control_routine.hpp"
#include "stages/geometry_routine.hpp"
#include "stages/tessellator.hpp"

namespace retriever::exec {
namespace {

using ir::Stage;

const ir::Shader& last_of(const StageShaders& shaders) {
  const auto of = [&](Stage stage) { return shaders[ir::slot_of(stage)].get(); };
  if (!of(Stage::vertex)) fail_invalid("there is no vertex shader");
  if (!of(Stage::tessellation_control) != !of(Stage::tessellation_evaluation))
    fail_invalid("tessellation needs both a control and an evaluation shader");
  if (of(Stage::geometry)) return *of(Stage::geometry);
  return of(Stage::tessellation_evaluation) ? *of(Stage::tessellation_evaluation) : *of(Stage::vertex);
}

// A fragment shader that follows a geometry shader reads what that has written instead.
bool reads_primitive_id(const StageShaders& shaders) {
  for (const auto& shader : shaders) {
    if (!shader) continue;
    if (shader->stage != Stage::vertex && reads_any(*shader, ir::PortKind::primitive_id)) return true;
    if (shader->stage == Stage::geometry) break;
  }
  return false;
}

auto storing(const OutputLayout& layout) {
  return [&layout](const ir::Outputs& outputs, ir::U32 first, ir::U32 row) {
    store_vertices(layout, outputs, first, row);
  };
}

uint32_t weight_of(const ir::Shader* shader) {
  constexpr uint32_t simple_instructions = 256;
  constexpr uint32_t likely_rounds = 16;
  return shader ? 1 + shader->body.size() * (has_loops(*shader) ? likely_rounds : 1) / simple_instructions : 1;
}

}  // namespace

VertexRoutines::VertexRoutines(const GraphicsProgram::Routines& program, const vertex_fetch::VertexLayout& layout)
    : program_(program),
      layout_(layout),
      use_(layout),
      constant_words_(program.linkage.constant_words(vertex_rate_locations(layout))) {}

jit::Routine& VertexRoutines::get(jit::Session& session, VertexVariant variant) {
  return variants_[variant.index()].get(session, [&] {
    return generate_vertex_routine(layout_, variant, *program_.shader(Stage::vertex), program_.vertex_outputs);
  });
}

GraphicsProgram::Routines::Routines(StageShaders stage_shaders)
    : shaders(std::move(stage_shaders)),
      last(last_of(shaders)),
      linkage(last, shader(Stage::fragment)),
      feedback(last),
      tessellation(tessellates() ? stages::join_modes(shader(Stage::tessellation_control)->tessellation,
                                                      shader(Stage::tessellation_evaluation)->tessellation)
                                 : ir::TessellationModes{}),
      control_has_barriers(tessellates() && has_barriers(*shader(Stage::tessellation_control))),
      vertex_outputs(outputs_of(Stage::vertex)),
      evaluation_outputs(outputs_of(Stage::tessellation_evaluation)),
      geometry_outputs(outputs_of(Stage::geometry)),
      geometry_inputs(tessellates() ? evaluation_outputs.copied : vertex_outputs.copied),
      numbers_primitives(reads_primitive_id(shaders)),
      fragments_see_subgroup(shader(Stage::fragment) && shader(Stage::fragment)->sees_subgroup),
      fragments_see_pixel(shader(Stage::fragment) &&
                          (shader(Stage::fragment)->has_interlock || shader(Stage::fragment)->has_input_attachments)),
      fragment_weight(weight_of(shader(Stage::fragment))) {
  for (const ir::Instruction& instruction : shader(Stage::vertex)->body.instructions) {
    const ir::Port port = ir::Port::of(instruction);
    if (instruction.op == ir::Op::input && port.kind == ir::PortKind::location) locations_read_ |= 1U << port.index / 4;
  }
}

OutputLayout GraphicsProgram::Routines::outputs_of(Stage stage) const {
  const ir::Shader* const own = shader(stage);
  if (!own) return {};
  if (own == &last) return {&linkage, feedback.record};
  const Stage next = stage == Stage::vertex && tessellates() ? Stage::tessellation_control : Stage::geometry;
  return {nullptr, stages::layout_between(*own, *shader(next))};
}

stages::Topology GraphicsProgram::Routines::input_topology(const raster::PrimitiveState& primitive) const {
  return stages::Topology::of(primitive.topology, primitive.provoking_vertex_last, last.stage == Stage::geometry,
                              primitive.patch_vertices);
}

stages::Topology GraphicsProgram::Routines::output_topology(const raster::PrimitiveState& primitive) const {
  using Chain = stages::Topology::Chain;
  if (last.stage == Stage::vertex) return input_topology(primitive);
  if (last.stage != Stage::geometry)
    return {stages::output_corners(tessellation), Chain::list, primitive.provoking_vertex_last};
  const uint32_t corners = last.geometry.output_corners;
  return {corners, corners == 1 ? Chain::list : Chain::strip, primitive.provoking_vertex_last};
}

jit::Routine& GraphicsProgram::Routines::control_routine(jit::Session& session) {
  return control_.get(session, [&] {
    return stages::generate_control_routine(*shader(Stage::tessellation_control), vertex_outputs.copied,
                                            tessellation.output_vertices);
  });
}

jit::Routine& GraphicsProgram::Routines::evaluation_routine(jit::Session& session, stages::EvaluationVariant variant) {
  return evaluation_[variant.mixes_patches ? 1 : 0].get(session, [&] {
    return generate_evaluation_routine(*shader(Stage::tessellation_evaluation), *shader(Stage::tessellation_control),
                                       tessellation, variant, storing(evaluation_outputs));
  });
}

jit::Routine& GraphicsProgram::Routines::geometry_routine(jit::Session& session) {
  return geometry_.get(session,
                       [&] { return generate_geometry_routine(last, geometry_inputs, storing(geometry_outputs)); });
}

VertexRoutines& GraphicsProgram::Routines::for_layout(const vertex_fetch::VertexLayout& layout) {
  const vertex_fetch::VertexLayout used = without_unused(layout, locations_read_);
  const std::lock_guard lock(mutex_);
  return by_layout_.try_emplace(hash_object(used), *this, used).first->second;
}

FragmentCode& GraphicsProgram::Routines::for_key(const raster::FragmentKey& key) {
  const std::lock_guard lock(mutex_);
  return by_key_.try_emplace(hash_object(key), key, linkage, fragment_variants).first->second;
}

GraphicsProgram::GraphicsProgram(const StageShaders& shaders) : routines_(std::make_unique<Routines>(shaders)) {}
GraphicsProgram::~GraphicsProgram() = default;

void GraphicsProgram::check_input(const raster::PrimitiveState& primitive) const {
  const bool has_patches = primitive.topology == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
  if (has_patches && !routines_->tessellates()) fail_invalid("a patch list is drawn without tessellation shaders");
  if (!has_patches && routines_->tessellates())
    fail_invalid("tessellation shaders are bound, but the topology is no patch list");
  routines_->input_topology(primitive);
}

ComputeProgram::ComputeProgram(std::shared_ptr<const ir::Shader> shader) : routines_(new Routines{std::move(shader)}) {}
ComputeProgram::~ComputeProgram() = default;

}  // namespace retriever::exec
