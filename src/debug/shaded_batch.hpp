// A batch of vertices as the vertex routine has left it.
#pragma once

#include "raster/setup/geometry.hpp"

namespace retriever::debug {

// What a routine that is traced stores of one attribute, for 16 vertices.
struct alignas(64) CapturedAttribute {
  using Lanes = std::array<uint32_t, ir::lane_count>;

  Lanes element;
  std::array<Lanes, 8> bytes;
  std::array<Lanes, 8> values;
};

inline std::array<float, 4> position_at(const raster::PositionVector* positions, uint32_t slot) {
  const auto& components = positions[slot / ir::lane_count].components;
  const uint32_t lane = slot % ir::lane_count;
  return {components[0][lane], components[1][lane], components[2][lane], components[3][lane]};
}

struct ShadedBatch {
  std::array<float, 4> position(uint32_t vertex) const { return position_at(positions, vertex); }

  uint32_t vertex_count;
  const uint32_t* vertex_indices;
  const uint32_t* instance_offsets;  // From `instance_index`.
  uint32_t instance_index;
  uint32_t view;
  const raster::PositionVector* positions;  // Null where a later stage makes them, unless the draw is traced.
  const CapturedAttribute* captured;        // For each 16 vertices, the fetched attributes by rising location.
  bool is_in_bounds;
};

}  // namespace retriever::debug
