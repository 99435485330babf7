// What queries count.
#pragma once

#include <array>
#include <cstdint>

#include "ir/stage.hpp"

namespace retriever::exec {

// Of the primitives of one stream.
struct StreamCounters {
  uint64_t generated = 0;
  uint64_t needed = 0;  // Those that came while transform feedback was active.
  uint64_t written = 0;
};

// Totals since the executor was made. A query is the difference between two readings.
struct Counters {
  uint64_t samples_passed = 0;
  uint64_t input_vertices = 0;
  uint64_t input_primitives = 0;
  uint64_t vertex_invocations = 0;
  uint64_t control_patches = 0;
  uint64_t evaluation_invocations = 0;
  uint64_t geometry_invocations = 0;
  uint64_t geometry_primitives = 0;
  uint64_t clipped_primitives = 0;  // Those that reach clipping, which is counted as passing all of them on.
  uint64_t fragment_invocations = 0;
  uint64_t compute_invocations = 0;
  std::array<StreamCounters, ir::max_streams> streams{};
};

}  // namespace retriever::exec
