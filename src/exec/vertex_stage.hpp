// The first stage: from a piece of a draw through indices, fetch and the vertex shader to batches of primitives.
#pragma once

#include "exec/outlet.hpp"

namespace retriever::exec {

class VertexStage {
 public:
  explicit VertexStage(StageContext& context) : context_(context) {}

  void start(const Piece& piece);
  // Gives one more batch, or returns false.
  bool advance(Outlet& outlet);
  // Between pieces that may see different contents of an index buffer.
  void forget_indices() { window_.forget(); }

 private:
  // What the primitives were assembled by, besides the window's slots.
  struct AssemblyKey {
    stages::Topology topology;
    uint32_t phase = 0;
    uint32_t ahead = 0;
    bool has_hub = false;

    bool operator==(const AssemblyKey&) const = default;
  };

  void load_window();
  void repeat_primitives();
  void shade(uint32_t first_instance, uint32_t instance_count, VertexSink sink);

  StageContext& context_;
  Piece rest_{};  // What is left after the window.
  uint32_t instances_done_ = 0;
  uint32_t instances_together_ = 1;
  uint32_t instances_laid_out_ = 0;

  vertex_fetch::IndexWindow window_;
  AssemblyKey assembly_key_;
  uint32_t primitive_count_ = 0;  // Of one instance.
  std::array<uint16_t, size_t{stages::max_batch_slots} * 3> slots_;
  std::vector<uint32_t> ids_;
  std::vector<debug::CapturedAttribute> captured_;
  std::vector<raster::PositionVector> traced_positions_;
};

}  // namespace retriever::exec
