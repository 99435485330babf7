#include "icd/commands/draw_recorder.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "icd/device/device.hpp"

namespace retriever::icd {

void DrawRecorder::bind(const PipelineState& pipeline) {
  objects_ = {};
  linked_objects_ = nullptr;
  use(pipeline);
}

void DrawRecorder::bind(ir::Stage stage, const Stage* object) {
  use(PipelineState::all_dynamic());
  if (!change(objects_[ir::slot_of(stage)], object)) return;
  linked_objects_ = nullptr;
  graphics_ = nullptr;
}

void DrawRecorder::use(const PipelineState& pipeline) {
  if (pipeline_ == &pipeline) return;
  pipeline_ = &pipeline;
  graphics_ = nullptr;
  values_ = nullptr;
  if (steps_ == pipeline.steps) return;
  steps_ = pipeline.steps;
  buffers_snapshot_ = nullptr;
}

const exec::GraphicsProgram* DrawRecorder::link_objects(Device& device, exec::CommandList& list) {
  if (linked_objects_) return linked_objects_;
  StageSet stages;
  std::ranges::transform(objects_, stages.begin(), [](const Stage* object) { return object ? *object : Stage{}; });
  return linked_objects_ = list.keep(link_stages(device, stages))->get();
}

void DrawRecorder::snapshot_graphics(Device& device, exec::CommandList& list) {
  if (!pipeline_) fail_invalid("neither a graphics pipeline nor a vertex shader is bound");
  const GroupSet dynamic_code = pipeline_->dynamic & ~data_groups();
  const uint64_t version = dynamic_code == 0 ? 0 : code_version_;
  for (const Snapshot& snapshot : recent_) {
    if (snapshot.pipeline != pipeline_ || snapshot.code_version != version || snapshot.objects != objects_) continue;
    graphics_ = snapshot.graphics;
    return;
  }

  static_cast<CodeState&>(merged_) = pipeline_->values;
  copy_groups(dynamic_code, merged_, dynamic);
  merged_.settle();
  merged_.primitive.is_depth_unrestricted = device.is_depth_unrestricted;
  if (!merged_.program) merged_.program = link_objects(device, list);
  merged_.program->check_input(merged_.primitive);
  graphics_ = list.keep<exec::GraphicsState>(merged_);
  recent_[snapshots_taken_++ % recent_.size()] = {pipeline_, objects_, version, graphics_};
}

void DrawRecorder::snapshot_values(exec::CommandList& list) {
  static_cast<DataState&>(merged_) = pipeline_->values;
  copy_groups(pipeline_->dynamic & data_groups(), merged_, dynamic);
  const uint32_t count = std::max(merged_.viewport_count, 1U);
  auto* const viewports = static_cast<raster::ViewportState*>(
      list.arena().allocate(count * sizeof(raster::ViewportState), alignof(raster::ViewportState)));
  for (uint32_t n = 0; n < count; ++n)
    new (viewports + n) raster::ViewportState{merged_.viewports[n], merged_.scissors[n]};
  values_ = list.keep(exec::DrawValues{merged_.fragment_values, {viewports, count}});
}

void DrawRecorder::snapshot_buffers(exec::CommandList& list) {
  auto* buffers = list.arena().make<vertex_fetch::VertexBuffers>(buffers_);
  for (unsigned binding = 0; binding < vertex_fetch::max_bindings; ++binding) {
    if (!steps_.has_dynamic_strides) buffers->bindings[binding].stride_bytes = steps_.strides_bytes[binding];
    if (!steps_.has_dynamic_divisors) buffers->bindings[binding].divisor = steps_.divisors[binding];
  }
  buffers_snapshot_ = buffers;
}

}  // namespace retriever::icd
