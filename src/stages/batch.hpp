// What one stage hands to the next: a bounded batch of primitives over the vertices that it has just written.
#pragma once

#include "ir/stage.hpp"
#include "stages/assembly.hpp"

namespace retriever::stages {

// Every vertex of a batch has a slot below this.
constexpr uint32_t max_batch_slots = vertex_fetch::IndexWindow::max_vertices;
// A stage that can choose stops near this many, so that a batch stays in the cache.
constexpr uint32_t usual_batch_slots = 1024;

struct PrimitiveBatch {
  uint32_t count(uint32_t stream = 0) const {
    return static_cast<uint32_t>(streams[stream].size()) / topology.slots_per_primitive();
  }

  Topology topology;
  uint32_t slot_count = 0;
  std::array<std::span<const uint16_t>, ir::max_streams> streams;  // The slots of each stream's primitives.
  const uint32_t* ids = nullptr;  // Each primitive's PrimitiveId, if a later stage still needs it.
};

}  // namespace retriever::stages
