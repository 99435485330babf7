// Takes primitives through the geometry shader.
#pragma once

#include "base/buffer.hpp"
#include "exec/outlet.hpp"

namespace retriever::exec {

class GeometryStage final : public Outlet {
 public:
  explicit GeometryStage(StageContext& context) : context_(context) {}

  VertexSink open(uint32_t slot_count) override;
  void take(const stages::PrimitiveBatch& batch) override;
  // Gives one more batch, or returns false.
  bool advance(Outlet& outlet);

 private:
  // One vector of the largest shader.
  static constexpr uint32_t max_slots = ir::max_emitted_vertices * ir::lane_count;
  static_assert(stages::usual_batch_slots <= max_slots && max_slots <= stages::max_batch_slots);

  StageContext& context_;
  Buffer<std::byte> records_;
  std::vector<uint32_t> corner_offsets_;
  const uint32_t* ids_ = nullptr;
  uint32_t corners_ = 0;
  uint32_t next_invocation_ = 0;
  uint32_t invocation_count_ = 0;

  alignas(64) std::array<uint32_t, max_slots> tags_;
  alignas(64) std::array<uint32_t, stages::usual_batch_slots> counts_;
  std::array<stages::Primitive, max_slots> primitives_;
};

}  // namespace retriever::exec
