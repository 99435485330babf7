// The vertex record: what passes from the last shader before the rasteriser to the fragment routine, and where in the
// record it lies.
#pragma once

#include <optional>
#include <vector>

#include "base/align.hpp"
#include "raster/setup/vertex_dependence.hpp"

namespace retriever::raster {

// The start of every record. x and y are framebuffer coordinates, snapped to the subpixel grid.
struct VertexHeader {
  float x;
  float y;
  float z;
  float inverse_w;
};

enum class Smoothing : uint8_t { perspective, linear, flat };

struct Varying {
  ir::Port port;
  Smoothing smoothing;
  VertexDependence dependence = depends_on_vertex;
};

// A bit for each location word that is not declared flat, but is the same at all vertices of a primitive.
using ConstantWords = std::array<uint32_t, divide_up(ir::max_fragment_words, 32)>;

// Outputs that nothing reads have no place, and so are never computed.
class Linkage {
 public:
  static constexpr uint32_t header_words = sizeof(VertexHeader) / 4;

  // `vertex` is that last shader.
  Linkage(const ir::Shader& vertex, const ir::Shader* fragment);

  // The words after the header. A point's centre and the reciprocal of its size are point_coord 0, 1 and 2.
  // A location word that is read at the corners is followed by its three values there.
  const std::vector<Varying>& varyings() const { return varyings_; }
  // Counted from the start of the record.
  std::optional<uint32_t> word_of(ir::Port port) const;
  // For a vertex layout in which those locations have attributes at vertex rate.
  ConstantWords constant_words(uint32_t vertex_rate_locations) const;
  uint32_t record_bytes() const { return record_bytes_; }

  uint32_t clip_distance_count = 0;
  uint32_t cull_distance_count = 0;
  // The first word of each, or 0 where the record has none.
  uint32_t cull_distance_word = 0;
  uint32_t point_size_word = 0;
  uint32_t point_coord_word = 0;
  uint32_t viewport_word = 0;
  uint32_t layer_word = 0;
  uint32_t primitive_id_word = 0;
  // Some words depend on which corner of which primitive a vertex is, so each primitive gets records of its own.
  bool has_corner_words = false;

 private:
  uint32_t add(ir::Port port, Smoothing smoothing);
  void add_corner_words(const ir::Shader& vertex, const ir::Shader& fragment);

  std::vector<Varying> varyings_;
  uint32_t record_bytes_ = 0;
};

}  // namespace retriever::raster
