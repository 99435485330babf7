// The graphics state while recording. A draw shares the snapshots of the draw before it unless something changed.
#pragma once

#include <cstring>

#include "icd/pipeline/graphics_state.hpp"

namespace retriever::icd {

class DrawRecorder {
 public:
  void bind(const PipelineState& pipeline);

  // Changes a member of `dynamic`. Many applications set the same value before every draw.
  template <class T>
  void set(T& member, const std::type_identity_t<T>& value) {
    if (std::memcmp(&member, &value, sizeof value) == 0) return;
    member = value;
    graphics_ = nullptr;
    ++dynamic_version_;
  }

  // The strides and divisors in these are the dynamic ones.
  vertex_fetch::VertexBuffers& change_buffers() {
    buffers_snapshot_ = nullptr;
    return buffers_;
  }

  // Throws when no pipeline is bound.
  const exec::GraphicsState* graphics(exec::CommandList& list) {
    return graphics_ ? graphics_ : snapshot_graphics(list);
  }
  const vertex_fetch::VertexBuffers* buffers(exec::CommandList& list) {
    return buffers_snapshot_ ? buffers_snapshot_ : snapshot_buffers(list);
  }

  StateValues dynamic;

 private:
  struct Snapshot {
    const PipelineState* pipeline = nullptr;
    uint64_t dynamic_version = 0;
    const exec::GraphicsState* graphics = nullptr;
  };

  const exec::GraphicsState* snapshot_graphics(exec::CommandList& list);
  const vertex_fetch::VertexBuffers* snapshot_buffers(exec::CommandList& list);

  const PipelineState* pipeline_ = nullptr;
  uint64_t dynamic_version_ = 0;
  const exec::GraphicsState* graphics_ = nullptr;
  // Applications go back and forth between a few pipelines.
  std::array<Snapshot, 16> recent_{};
  size_t snapshots_taken_ = 0;

  BindingSteps steps_;
  vertex_fetch::VertexBuffers buffers_;
  const vertex_fetch::VertexBuffers* buffers_snapshot_ = nullptr;
};

}  // namespace retriever::icd
