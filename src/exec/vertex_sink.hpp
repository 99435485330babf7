// Where the vertices of a stage go, and the code that puts them there.
#pragma once

#include "raster/setup/geometry.hpp"
#include "stages/record_layout.hpp"

namespace retriever::exec {

// What the stages after a shader need of its outputs. The others are never computed.
struct OutputLayout {
  const raster::Linkage* linkage = nullptr;  // Only of the last stage before the rasteriser.
  stages::RecordLayout copied;               // For the next shader, or in the last stage for transform feedback.
};

// The second parameter of each routine that makes vertices. All three have room for whole vectors.
struct VertexSink {
  raster::PositionVector* positions = nullptr;  // These two, with a linkage.
  std::byte* records = nullptr;                 // The routine writes all but their headers.
  std::byte* copies = nullptr;                  // Null while transform feedback is not active.
};

// `first` and `row` are those of stages::StoreVertices.
void store_positions(const ir::Outputs& outputs, ir::U32 first, ir::U32 row);
void store_vertices(const OutputLayout& layout, const ir::Outputs& outputs, ir::U32 first, ir::U32 row);

}  // namespace retriever::exec
