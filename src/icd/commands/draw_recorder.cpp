#include "icd/commands/draw_recorder.hpp"

#include "base/error.hpp"

namespace retriever::icd {

void DrawRecorder::bind(const PipelineState& pipeline) {
  if (pipeline_ == &pipeline) return;
  pipeline_ = &pipeline;
  graphics_ = nullptr;
  if (steps_ == pipeline.steps) return;
  steps_ = pipeline.steps;
  buffers_snapshot_ = nullptr;
}

const exec::GraphicsState* DrawRecorder::snapshot_graphics(exec::CommandList& list) {
  if (!pipeline_) fail_invalid("no graphics pipeline is bound");
  const uint64_t version = pipeline_->dynamic.empty() ? 0 : dynamic_version_;
  for (const Snapshot& snapshot : recent_) {
    if (snapshot.pipeline == pipeline_ && snapshot.dynamic_version == version) return graphics_ = snapshot.graphics;
  }

  auto* values = list.arena().make<StateValues>(pipeline_->values);
  for (const PipelineState::CopyDynamic copy : pipeline_->dynamic) copy(*values, dynamic);
  for (unsigned attachment = 0; attachment < raster::max_colour_attachments; ++attachment) {
    if (values->colour_writes_disabled >> attachment & 1) values->fragment.blend[attachment].write_mask = 0;
  }
  recent_[snapshots_taken_++ % recent_.size()] = {pipeline_, version, values};
  return graphics_ = values;
}

const vertex_fetch::VertexBuffers* DrawRecorder::snapshot_buffers(exec::CommandList& list) {
  auto* buffers = list.arena().make<vertex_fetch::VertexBuffers>(buffers_);
  for (unsigned binding = 0; binding < vertex_fetch::max_bindings; ++binding) {
    if (!steps_.has_dynamic_strides) buffers->bindings[binding].stride_bytes = steps_.strides_bytes[binding];
    if (!steps_.has_dynamic_divisors) buffers->bindings[binding].divisor = steps_.divisors[binding];
  }
  return buffers_snapshot_ = buffers;
}

}  // namespace retriever::icd
