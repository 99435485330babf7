// The graphics state while recording. A draw shares the snapshots of the draw before it unless something changed.
#pragma once

#include <cstring>

#include "icd/pipeline/graphics_state.hpp"
#include "icd/pipeline/stage.hpp"

namespace retriever::icd {

class DrawRecorder {
 public:
  // A pipeline takes the place of all shader objects, and any shader object that of the pipeline.
  void bind(const PipelineState& pipeline);
  // Null leaves the stage out.
  void bind(ir::Stage stage, const Stage* object);

  // These change a member of `dynamic`: one of CodeState, or one of DataState. Many applications set the same value
  // before every draw.
  template <class T>
  void set(T& member, const std::type_identity_t<T>& value) {
    if (!change(member, value)) return;
    graphics_ = nullptr;
    ++code_version_;
  }
  template <class T>
  void set_data(T& member, const std::type_identity_t<T>& value) {
    if (change(member, value)) values_ = nullptr;
  }

  // The strides and divisors in these are the dynamic ones.
  vertex_fetch::VertexBuffers& change_buffers() {
    buffers_snapshot_ = nullptr;
    return buffers_;
  }

  // Throws when what is bound cannot draw.
  exec::DrawState snapshot(Device& device, exec::CommandList& list, const void* resources) {
    if (!graphics_) snapshot_graphics(device, list);
    if (!values_) snapshot_values(list);
    if (!buffers_snapshot_) snapshot_buffers(list);
    return {graphics_, values_, buffers_snapshot_, resources};
  }

  StateValues dynamic;

 private:
  using ShaderObjects = std::array<const Stage*, ir::graphics_stage_count>;

  struct Snapshot {
    const PipelineState* pipeline = nullptr;
    ShaderObjects objects{};
    uint64_t code_version = 0;
    const exec::GraphicsState* graphics = nullptr;
  };

  template <class T>
  static bool change(T& member, const T& value) {
    if (std::memcmp(&member, &value, sizeof value) == 0) return false;
    member = value;
    return true;
  }

  void use(const PipelineState& pipeline);
  const exec::GraphicsProgram* link_objects(Device& device, exec::CommandList& list);
  void snapshot_graphics(Device& device, exec::CommandList& list);
  void snapshot_values(exec::CommandList& list);
  void snapshot_buffers(exec::CommandList& list);

  const PipelineState* pipeline_ = nullptr;
  ShaderObjects objects_{};
  const exec::GraphicsProgram* linked_objects_ = nullptr;
  StateValues merged_;  // Where the pipeline's groups and the dynamic ones are put together.

  uint64_t code_version_ = 0;
  const exec::GraphicsState* graphics_ = nullptr;
  const exec::DrawValues* values_ = nullptr;
  // Applications go back and forth between a few pipelines.
  std::array<Snapshot, 16> recent_{};
  size_t snapshots_taken_ = 0;

  BindingSteps steps_;
  vertex_fetch::VertexBuffers buffers_;
  const vertex_fetch::VertexBuffers* buffers_snapshot_ = nullptr;
};

}  // namespace retriever::icd
