// Seeded index streams against the specification's equations for each topology, seen through transform feedback.
#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators_range.hpp>

#include "corners.tesc.h"
#include "corners.tese.h"
#include "corners_of_lines.geom.h"
#include "corners_of_lines_adjacency.geom.h"
#include "corners_of_points.geom.h"
#include "corners_of_triangles.geom.h"
#include "corners_of_triangles_adjacency.geom.h"
#include "icd/support/devices.hpp"
#include "icd/support/feedback.hpp"
#include "icd/support/random.hpp"
#include "numbered.vert.h"

namespace {

using namespace support;
using Corners = std::vector<uint32_t>;

constexpr uint32_t restart = 0xFFFFFFFF;

struct Draw {
  VkPrimitiveTopology topology;
  uint32_t patch_vertices = 0;
  bool provoking_last = false;
  bool is_indexed = false;
  std::vector<uint32_t> indices;
  uint32_t instance_count = 1;
};

Corners strip_with_adjacency(uint32_t i, uint32_t count) {
  const uint32_t before = i == 0 ? 1 : 2 * i - 2;
  const uint32_t after = i + 1 == count ? 2 * i + 5 : 2 * i + 6;
  if (i % 2 == 1) return {2 * i, 2 * i + 3, 2 * i + 4, after, 2 * i + 2, before};
  return {2 * i, before, 2 * i + 2, after, 2 * i + 4, 2 * i + 3};
}

// The positions in a run of `n` of primitive `i`, or nothing past the last. The provoking vertex comes first, or with
// `provoking_last` is the last that is not adjacent.
Corners primitive(const Draw& draw, uint32_t n, uint32_t i) {
  const auto consecutive = [&](uint32_t first, uint32_t count) {
    Corners corners;
    for (uint32_t k = 0; k < count && first + count <= n; ++k) corners.push_back(first + k);
    return corners;
  };
  const auto turned = [&](Corners corners, int steps) {
    if (draw.provoking_last) std::rotate(corners.begin(), corners.begin() + steps, corners.end());
    return corners;
  };
  switch (draw.topology) {
    case VK_PRIMITIVE_TOPOLOGY_POINT_LIST: return consecutive(i, 1);
    case VK_PRIMITIVE_TOPOLOGY_LINE_LIST: return consecutive(2 * i, 2);
    case VK_PRIMITIVE_TOPOLOGY_LINE_STRIP: return consecutive(i, 2);
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST: return consecutive(3 * i, 3);
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP:
      return i + 2 < n ? turned({i, i + 1 + i % 2, i + 2 - i % 2}, i % 2 == 1 ? 2 : 0) : Corners();
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN: return i + 2 < n ? turned({i + 1, i + 2, 0}, 2) : Corners();
    case VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY: return consecutive(4 * i, 4);
    case VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY: return consecutive(i, 4);
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY: return consecutive(6 * i, 6);
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY:
      return 2 * i + 6 <= n ? turned(strip_with_adjacency(i, (n - 4) / 2), i % 2 == 1 ? 4 : 0) : Corners();
    default: return consecutive(draw.patch_vertices * i, draw.patch_vertices);
  }
}

// Calls visit(vertices, instance, primitive's number) in the order of the draw.
void for_each_primitive(const Draw& draw, const std::function<void(const Corners&, uint32_t, uint32_t)>& visit) {
  for (uint32_t instance = 0; instance < draw.instance_count; ++instance) {
    uint32_t number = 0;
    for (auto run = draw.indices.begin(); run < draw.indices.end(); ++run) {
      const auto end = std::find(run, draw.indices.end(), restart);
      for (uint32_t i = 0;; ++i) {
        Corners corners = primitive(draw, uint32_t(end - run), i);
        if (corners.empty()) break;
        for (uint32_t& corner : corners) corner = run[corner];
        visit(corners, instance, number++);
      }
      if ((run = end) == draw.indices.end()) break;
    }
  }
}

// Its sizes lie around those of windows and jobs.
Draw random_draw(Random& random, VkPrimitiveTopology topology) {
  Draw draw{topology, uint32_t(random.between(1, 32)), random.one_in(2), !random.one_in(3)};
  const uint32_t count = random.pick({5U, 40U, 1008U, 2016U, 6144U, 13000U}) + random.between(-4, 9);
  draw.instance_count = count < 100 ? random.pick({1U, 2U, 150U}) : random.pick({1U, 1U, 2U});
  const uint32_t run_length = random.pick({4U, 11U, 70U, 3000U, 1000000U});
  const uint32_t range = random.pick({3U, 200U, 1U << 30});
  for (uint32_t n = 0; n < count; ++n)
    draw.indices.push_back(!draw.is_indexed ? n : random.one_in(run_length) ? restart : random.below(range));
  return draw;
}

// The first word that differs, or -1.
ptrdiff_t first_wrong_word(const Draw& draw, client::GraphicsDescription description,
                           const std::vector<uint32_t>& expected) {
  const VkPipelineRasterizationProvokingVertexStateCreateInfoEXT provoking{
      VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT, nullptr,
      draw.provoking_last ? VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT : VK_PROVOKING_VERTEX_MODE_FIRST_VERTEX_EXT};
  description.vertex = shaders::numbered_vert;
  description.topology = draw.topology;
  description.patch_control_points = draw.patch_vertices;
  description.primitive_restart = true;
  description.edit = [&](client::GraphicsState& state) { state.rasterization.pNext = &provoking; };
  const auto indices = client::Buffer::of(device(), draw.indices);
  const auto count = uint32_t(draw.indices.size());
  const std::vector<uint32_t> actual = captured(description, expected.size() + 64, [&](client::Commands& commands) {
    commands.bind_indices(indices, VK_INDEX_TYPE_UINT32);
    draw.is_indexed ? commands.draw_indexed(count, draw.instance_count) : commands.draw(count, draw.instance_count);
  });
  return actual == expected ? -1 : std::ranges::mismatch(actual, expected).in1 - actual.begin();
}

VkPrimitiveTopology any_topology() { return VkPrimitiveTopology(GENERATE(range(0, 10))); }

}  // namespace

TEST_CASE("transform feedback gets each primitive's own vertices in order, without the adjacent ones", "[stages]") {
  const VkPrimitiveTopology topology = any_topology();
  Random random(topology);
  for (int round = 0; round < 10; ++round) {
    const Draw draw = random_draw(random, topology);
    std::vector<uint32_t> expected;
    for_each_primitive(draw, [&](Corners corners, uint32_t instance, uint32_t) {
      if (corners.size() == 4) corners = {corners[1], corners[2]};
      if (corners.size() == 6) corners = {corners[0], corners[2], corners[4]};
      for (const uint32_t vertex : corners) expected.insert(expected.end(), {vertex, instance});
    });
    CAPTURE(topology, round);
    CHECK(first_wrong_word(draw, {}, expected) == -1);
  }
}

TEST_CASE("a geometry shader gets each primitive's vertices, and a number that restarts with each instance",
          "[stages]") {
  const client::Spirv by_topology[] = {shaders::corners_of_points_geom,
                                       shaders::corners_of_lines_geom,
                                       shaders::corners_of_lines_geom,
                                       shaders::corners_of_triangles_geom,
                                       shaders::corners_of_triangles_geom,
                                       shaders::corners_of_triangles_geom,
                                       shaders::corners_of_lines_adjacency_geom,
                                       shaders::corners_of_lines_adjacency_geom,
                                       shaders::corners_of_triangles_adjacency_geom,
                                       shaders::corners_of_triangles_adjacency_geom};
  const VkPrimitiveTopology topology = any_topology();
  Random random(100 + topology);
  for (int round = 0; round < 10; ++round) {
    const Draw draw = random_draw(random, topology);
    std::vector<uint32_t> expected;
    for_each_primitive(draw, [&](const Corners& corners, uint32_t instance, uint32_t number) {
      for (const uint32_t vertex : corners) expected.insert(expected.end(), {vertex, instance, number});
    });
    CAPTURE(topology, round);
    CHECK(first_wrong_word(draw, {.geometry = by_topology[topology]}, expected) == -1);
  }
}

TEST_CASE("patches of every size pass through a control shader's barrier to the evaluation shader", "[stages]") {
  Random random(200);
  for (int round = 0; round < 25; ++round) {
    const Draw draw = random_draw(random, VK_PRIMITIVE_TOPOLOGY_PATCH_LIST);
    std::vector<uint32_t> expected;
    for_each_primitive(draw, [&](const Corners& corners, uint32_t instance, uint32_t number) {
      for (uint32_t n = 0; n < corners.size() * 2; ++n)
        expected.insert(expected.end(), {corners[n / 2], instance, number, n / 2});
    });
    CAPTURE(round, draw.patch_vertices);
    CHECK(first_wrong_word(
              draw, {.tessellation_control = shaders::corners_tesc, .tessellation_evaluation = shaders::corners_tese},
              expected) == -1);
  }
}
