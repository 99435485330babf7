// A fragment shader that reads the weights and the values of its primitive's corners.
#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <cmath>
#include <set>

#include "icd/support/canvas.hpp"
#include "icd/support/random.hpp"
#include "weights.frag.h"

using namespace support;

namespace {

using Corners = std::array<float, 3>;

Pixels draw(const std::vector<Vertex>& vertices, VkPrimitiveTopology topology, bool provoking_last, Shade shade,
            client::Spirv fragment) {
  const VkPipelineRasterizationProvokingVertexStateCreateInfoEXT provoking{
      VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT, nullptr,
      provoking_last ? VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT : VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT};
  Pass pass{vertices, shade, {.fragment = fragment, .topology = topology}};
  pass.pipeline.edit = [&](client::GraphicsState& state) { state.rasterization.pNext = &provoking; };
  return render({pass}, {.device = desktop_device()});
}

// The corners of all primitives that show, when each vertex has its number as its red.
std::set<Corners> corners_seen(VkPrimitiveTopology topology, bool provoking_last, const std::vector<Floats>& places) {
  std::vector<Vertex> vertices;
  vertices.reserve(places.size());
  for (const Floats& place : places) vertices.push_back({place, {float(vertices.size() + 1), 0, 0, 1}});
  const Pixels pixels = draw(vertices, topology, provoking_last, Shade::flat, shaders::weights_frag);
  CHECK(first_failing(pixels, [](int x, int, const Floats& colour) { return colour[3] == colour[x % 3]; }) == "");
  std::set<Corners> seen;
  for (const Floats& colour : pixels.colours) {
    if (colour[0] != 0) seen.insert({colour[0] - 1, colour[1] - 1, colour[2] - 1});
  }
  return seen;
}

}  // namespace

TEST_CASE("the corners' values under their weights are the interpolated value, clipped or not", "[raster]") {
  need("VK_KHR_fragment_shader_barycentric");
  const VkPrimitiveTopology topology = GENERATE(VK_PRIMITIVE_TOPOLOGY_POINT_LIST, VK_PRIMITIVE_TOPOLOGY_LINE_STRIP,
                                                VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP);
  const Shade shade = GENERATE(Shade::smooth, Shade::no_perspective);
  const bool provoking_last = GENERATE(false, true);
  CAPTURE(topology, shade, provoking_last);
  Random random(topology * 2 + provoking_last);
  std::vector<Vertex> vertices(30);
  for (Vertex& vertex : vertices) {
    vertex = {window(random.real(-40, 300), random.real(-40, 170), random.real(-0.3F, 1.3F), random.real(0.5F, 4)),
              {random.real(0, 1), random.real(0, 1), random.real(0, 1), random.real(1, 9)}};
  }
  const Pixels expected = draw(vertices, topology, provoking_last, shade, {});
  REQUIRE(std::ranges::any_of(expected.colours, [](const Floats& colour) { return colour[3] != 0; }));
  CHECK(first_failing(draw(vertices, topology, provoking_last, shade, shaders::weights_frag),
                      [&](int x, int y, const Floats& colour) {
                        return std::ranges::equal(colour, expected.at(x, y),
                                                  [](float a, float b) { return std::abs(a - b) < 1e-3F; });
                      }) == "");
}

TEST_CASE("corners come in the order of the specification's tables", "[raster]") {
  need("VK_KHR_fragment_shader_barycentric");
  const bool last = GENERATE(false, true);
  const std::vector zigzag{window(10, 10), window(10, 90), window(90, 10), window(90, 90)};
  const std::vector around{zigzag[0], zigzag[1], zigzag[3], zigzag[2]};
  using Seen = std::set<Corners>;
  CHECK(corners_seen(VK_PRIMITIVE_TOPOLOGY_POINT_LIST, last, zigzag) ==
        Seen{{0, 0, 0}, {1, 1, 1}, {2, 2, 2}, {3, 3, 3}});
  CHECK(corners_seen(VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, last, zigzag) == Seen{{0, 1, 1}, {1, 2, 2}, {2, 3, 3}});
  CHECK(corners_seen(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, last, zigzag) == Seen{{0, 1, 2}});
  CHECK(corners_seen(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP, last, zigzag) ==
        (last ? Seen{{0, 1, 2}, {2, 1, 3}} : Seen{{0, 1, 2}, {1, 3, 2}}));
  CHECK(corners_seen(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, last, around) ==
        (last ? Seen{{0, 1, 2}, {0, 2, 3}} : Seen{{1, 2, 0}, {2, 3, 0}}));
}
