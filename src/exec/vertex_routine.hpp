// The routine that fetches a batch of vertices and runs the vertex shader on them, with the attributes in registers.
#pragma once

#include "debug/shaded_batch.hpp"
#include "exec/vertex_sink.hpp"
#include "ir/polls.hpp"
#include "vertex_fetch/attributes.hpp"

namespace retriever::exec {

struct VertexVariant {
  static constexpr unsigned count = 12;

  vertex_fetch::Addressing addressing;
  bool packs_instances;  // Lanes may belong to different instances.
  bool captures;         // For the trace, it also stores what it fetched, and its positions.

  unsigned index() const {
    return static_cast<unsigned>(addressing) * 4 + (packs_instances ? 2 : 0) + (captures ? 1 : 0);
  }
};

// The routine's first parameter. The second is a VertexSink.
struct VertexWork {
  const vertex_fetch::FetchBinding* bindings;
  const void* resources;
  const uint32_t* vertex_indices;    // For whole vectors.
  const uint32_t* instance_offsets;  // Likewise, from `instance_index`.
  uint32_t vertex_count;             // At least 1.
  uint32_t instance_index;
  uint32_t first_instance;
  uint32_t base_vertex;
  uint32_t draw_index;
  uint32_t view;
  debug::CapturedAttribute* captured;  // See ShadedBatch::captured.
  ir::PolledWords* polled;
};

// In lowered form.
ir::Function generate_vertex_routine(const vertex_fetch::VertexLayout& layout, VertexVariant variant,
                                     const ir::Shader& shader, const OutputLayout& output_layout);

}  // namespace retriever::exec
