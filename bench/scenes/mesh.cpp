#include "bench/scenes/mesh.hpp"

#include <algorithm>
#include <cmath>

#include "lit.frag.h"
#include "model.vert.h"

namespace bench {
namespace {

using namespace client;

// A row is one circle around the tube.
MeshVertex torus_vertex(const MeshOptions& options, uint32_t index) {
  const uint32_t column = index % (options.columns + 1);
  const uint32_t row = index / (options.columns + 1);
  const float tube = 2 * pi * float(column % options.columns) / float(options.columns);
  const float ring = 2 * pi * float(row % options.rows) / float(options.rows);
  const Vec3 outward{std::cos(ring), 0, std::sin(ring)};
  const Vec3 along{-outward.z, 0, outward.x};
  const Vec3 normal = outward * std::cos(tube) + Vec3{0, std::sin(tube), 0};
  const float ripple = 16 * ring + 2 * tube;
  return {outward + normal * (0.4f + 0.02f * std::sin(ripple)),
          normalize(normal - along * (0.3f * std::cos(ripple))),
          {float(column) / float(options.columns), float(row) / float(options.rows)}};
}

template <typename Index>
Buffer list_indices(const Device& device, uint32_t columns, uint32_t rows) {
  Buffer buffer(device, sizeof(Index) * 6 * columns * rows, VK_BUFFER_USAGE_INDEX_BUFFER_BIT);
  Index* next = buffer.as<Index>().data();
  for (uint32_t cell = 0; cell < columns * rows; ++cell) {
    const uint32_t here = cell + cell / columns;
    const uint32_t beyond = here + columns + 1;
    for (const uint32_t index : {here, here + 1, beyond, beyond, here + 1, beyond + 1}) *next++ = Index(index);
  }
  return buffer;
}

Buffer strip_indices(const Device& device, uint32_t columns, uint32_t rows) {
  Buffer buffer(device, sizeof(uint32_t) * (2 * columns + 3) * rows, VK_BUFFER_USAGE_INDEX_BUFFER_BIT);
  uint32_t* next = buffer.as<uint32_t>().data();
  for (uint32_t row = 0; row < rows; ++row) {
    for (uint32_t column = 0; column <= columns; ++column) {
      *next++ = (row + 1) * (columns + 1) + column;
      *next++ = row * (columns + 1) + column;
    }
    *next++ = UINT32_MAX;
  }
  return buffer;
}

void shuffle_triangles(const Buffer& indices) {
  const auto triangles = indices.as<std::array<uint32_t, 3>>();
  Random random(4);
  for (size_t left = triangles.size(); left > 1; --left)
    std::swap(triangles[left - 1], triangles[random.bits() % left]);
}

class Torus : public Canvas {
 public:
  Torus(const Device& device, const MeshOptions& options)
      : Canvas(device, {.depth = true, .samples = options.samples}),
        options_(options),
        vertices_(device, options.layout, (options.columns + 1) * (options.rows + 1),
                  [&](uint32_t index) { return torus_vertex(options, index); }) {
    const bool strips = options.indices == MeshIndices::strips;
    if (options.indices == MeshIndices::list_16_bit) {
      indices_ = list_indices<uint16_t>(device, options.columns, band_rows());
    } else {
      indices_ = (strips ? strip_indices : list_indices<uint32_t>)(device, options.columns, options.rows);
    }
    if (options.indices == MeshIndices::shuffled) shuffle_triangles(indices_);
    pipeline_ =
        make_pipeline({.vertex = shaders::model_vert,
                       .fragment = shaders::lit_frag,
                       .bindings = vertices_.bindings,
                       .attributes = vertices_.attributes,
                       .topology = strips ? VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP : VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST,
                       .primitive_restart = strips,
                       .cull = VK_CULL_MODE_BACK_BIT,
                       .construction = options.construction});
  }

 private:
  uint32_t band_rows() const { return UINT16_MAX / (options_.columns + 1) - 1; }

  void draw(Commands& commands) const override {
    commands.bind(pipeline_);
    vertices_.bind(commands);
    const Mat4 camera = perspective(0.7f, 16.f / 9, 0.5f, 10) * look_at({0, 2.2f, 2.6f}, {0, -0.2f, 0});
    commands.push(std::array{camera, placement({}, 0.3f, 1)});
    if (options_.indices != MeshIndices::list_16_bit) {
      commands.bind_indices(indices_, VK_INDEX_TYPE_UINT32);
      commands.draw_indexed(uint32_t(indices_.as<uint32_t>().size()));
      return;
    }
    commands.bind_indices(indices_, VK_INDEX_TYPE_UINT16);
    for (uint32_t row = 0; row < options_.rows; row += band_rows()) {
      const uint32_t rows = std::min(band_rows(), options_.rows - row);
      commands.draw_indexed(6 * options_.columns * rows, 1, 0, int32_t(row * (options_.columns + 1)));
    }
  }

  MeshOptions options_;
  VertexStreams vertices_;
  Buffer indices_;
  Pipeline pipeline_;
};

}  // namespace

SceneRecipe mesh(const MeshOptions& options) {
  return recipe<Torus>({.extensions = extensions_for(options.construction)}, options);
}

}  // namespace bench
