// The routines of a program, by the state that they are generated from. Each is generated when it is first needed.
#pragma once

#include <mutex>
#include <unordered_map>

#include "exec/compute_routine.hpp"
#include "exec/fragment_code.hpp"
#include "exec/program.hpp"
#include "exec/vertex_routine.hpp"
#include "stages/evaluation_routine.hpp"
#include "stages/feedback.hpp"

namespace retriever::exec {

// For one vertex layout.
class VertexRoutines {
 public:
  VertexRoutines(const GraphicsProgram::Routines& program, const vertex_fetch::VertexLayout& layout);

  const vertex_fetch::VertexLayout& layout() const { return layout_; }
  const vertex_fetch::BindingUse& binding_use() const { return use_; }
  const raster::ConstantWords& constant_words() const { return constant_words_; }
  jit::Routine& get(jit::Session& session, VertexVariant variant);

 private:
  const GraphicsProgram::Routines& program_;
  const vertex_fetch::VertexLayout layout_;
  const vertex_fetch::BindingUse use_;
  const raster::ConstantWords constant_words_;
  std::array<LazyRoutine, VertexVariant::count> variants_;
};

struct GraphicsProgram::Routines {
  explicit Routines(StageShaders stage_shaders);

  // Null for a stage that is absent.
  const ir::Shader* shader(ir::Stage stage) const { return shaders[ir::slot_of(stage)].get(); }
  bool tessellates() const { return shader(ir::Stage::tessellation_control) != nullptr; }
  // The primitives that a draw's indices give, and those that the last stage makes of them.
  stages::Topology input_topology(const raster::PrimitiveState& primitive) const;
  stages::Topology output_topology(const raster::PrimitiveState& primitive) const;

  // The results live as long as the program.
  VertexRoutines& for_layout(const vertex_fetch::VertexLayout& layout);
  FragmentCode& for_key(const raster::FragmentKey& key);
  jit::Routine& control_routine(jit::Session& session);
  jit::Routine& evaluation_routine(jit::Session& session, stages::EvaluationVariant variant);
  jit::Routine& geometry_routine(jit::Session& session);

  const StageShaders shaders;
  const ir::Shader& last;  // Before the rasteriser.
  const raster::Linkage linkage;
  const stages::FeedbackLayout feedback;
  const ir::TessellationModes tessellation;
  const bool control_has_barriers;
  // Each is empty for a stage that is absent.
  const OutputLayout vertex_outputs;
  const OutputLayout evaluation_outputs;
  const OutputLayout geometry_outputs;
  const stages::RecordLayout& geometry_inputs;
  const bool numbers_primitives;  // Some stage reads the PrimitiveId that assembly gives.
  const bool fragments_see_subgroup;
  const bool fragments_see_pixel;
  const uint32_t fragment_weight;  // A guess at the time of a vector, as a multiple of a simple shader's.
  ShaderVariants fragment_variants{shader(ir::Stage::fragment)};

 private:
  OutputLayout outputs_of(ir::Stage stage) const;

  LazyRoutine control_;
  std::array<LazyRoutine, 2> evaluation_;
  LazyRoutine geometry_;
  uint32_t locations_read_ = 0;
  std::mutex mutex_;
  std::unordered_map<Hash, VertexRoutines, Hash::Hasher> by_layout_;
  std::unordered_map<Hash, FragmentCode, Hash::Hasher> by_key_;
};

struct ComputeProgram::Routines {
  const std::shared_ptr<const ir::Shader> shader;
  const bool has_barriers = ir::has_barriers(*shader);
  const ComputeShape shape{*shader};
  ShaderVariants variants{shader.get()};
  std::array<LazyRoutine, ShaderVariants::max_count> routines;
};

}  // namespace retriever::exec
