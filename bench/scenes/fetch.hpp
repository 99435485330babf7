// Millions of vertices and almost no pixels: the cost of fetching, a small vertex shader and culling.
#pragma once

#include "bench/scene.hpp"
#include "bench/vertex_streams.hpp"

namespace bench {

constexpr uint32_t fetch_vertices = 3'000'000;

struct FetchOptions {
  VertexLayout layout;
  uint32_t vertices = fetch_vertices;
  bool dynamic_input = false;
  // Each triangle lies outside a random plane of the view volume, instead of all outside one.
  bool scattered = false;
};

SceneRecipe fetch(const FetchOptions& options);

}  // namespace bench
