// Turns the vertices that a geometry routine has emitted into primitives.
#pragma once

#include "stages/batch.hpp"

namespace retriever::stages {

// Each vector of invocations has `max_vertices` rows of 16 slots, and a lane's nth vertex lies in row n.
struct EmittedVertices {
  // A tag is the vertex's stream, with this bit unless the vertex begins a strip.
  static constexpr uint32_t continues_strip = ir::max_streams;

  const uint32_t* tags;    // By slot.
  const uint32_t* counts;  // By invocation.
  uint32_t invocation_count;
  uint32_t max_vertices;
};

// `topology` is that of the strips, and `streams` has a bit for each that may have vertices. There must be room for one
// primitive for each slot.
PrimitiveBatch assemble_strips(const EmittedVertices& emitted, const Topology& topology, uint32_t streams,
                               Primitive* primitives);

}  // namespace retriever::stages
