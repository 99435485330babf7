// One large indexed mesh, a rippled torus: lit, culled and depth-tested at 1080p.
#pragma once

#include "bench/scene.hpp"
#include "bench/vertex_streams.hpp"

namespace bench {

enum class MeshIndices {
  list,
  // The same triangles in random order.
  shuffled,
  // Bands of under 65,536 vertices, each a draw with its own vertexOffset.
  list_16_bit,
  // A strip for each row, ended by a restart index.
  strips,
};

struct MeshOptions {
  // There are 2 * columns * rows triangles.
  uint32_t columns = 500;
  uint32_t rows = 1000;
  MeshIndices indices = MeshIndices::list;
  VertexLayout layout;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
  client::Construction construction = client::Construction::whole;
};

SceneRecipe mesh(const MeshOptions& options);

}  // namespace bench
