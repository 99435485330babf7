// From a draw command to primitives: topologies, restart, the provoking vertex, and the indirect and multiple forms.
#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <catch2/generators/catch_generators_range.hpp>

#include "icd/support/canvas.hpp"
#include "icd/support/devices.hpp"
#include "icd/support/fetch.hpp"
#include "icd/support/random.hpp"

using namespace support;

namespace {

using Indices = std::vector<uint32_t>;

constexpr uint32_t restart = UINT32_MAX;
constexpr auto triangle_list = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
constexpr auto triangle_strip = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;

struct Draw {
  VkPrimitiveTopology topology;
  Indices indices;
  bool restarts = false;
  bool provoking_last = false;
  // 0 draws the vertices in their order, as many as there are indices.
  uint32_t index_bytes = 4;
  int32_t vertex_offset = 0;
};

// Each primitive adds the colour of its provoking vertex, negated where it faces back.
Pixels render_draw(const std::vector<Vertex>& vertices, const Draw& draw) {
  Bytes bytes;
  for (const uint32_t index : draw.indices) {
    for (uint32_t byte = 0; byte < std::max(draw.index_bytes, 1U); ++byte) bytes.push_back(uint8_t(index >> 8 * byte));
  }
  const auto buffer = client::Buffer::of(device(), bytes);
  const VkPipelineRasterizationProvokingVertexStateCreateInfoEXT last{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_PROVOKING_VERTEX_STATE_CREATE_INFO_EXT,
      .provokingVertexMode = VK_PROVOKING_VERTEX_MODE_LAST_VERTEX_EXT};
  Pass pass{vertices,
            Shade::signed_by_facing,
            {.topology = draw.topology, .primitive_restart = draw.restarts, .blend = client::additive_blend}};
  if (draw.provoking_last)
    pass.pipeline.edit = [&](client::GraphicsState& state) { state.rasterization.pNext = &last; };
  pass.draw = [&](client::Commands& commands) {
    if (draw.index_bytes == 0) return commands.draw(uint32_t(draw.indices.size()));
    commands.bind_indices(buffer, draw.index_bytes == 1   ? VK_INDEX_TYPE_UINT8
                                  : draw.index_bytes == 2 ? VK_INDEX_TYPE_UINT16
                                                          : VK_INDEX_TYPE_UINT32);
    commands.draw_indexed(uint32_t(draw.indices.size()), 1, 0, draw.vertex_offset);
  };
  return render({pass});
}

// The primitive that ends with the newest vertex of a run, as the specification's equations give it, with its
// vertices in winding order. Empty where that vertex completes none.
Indices newest_primitive(VkPrimitiveTopology topology, const Indices& run) {
  const size_t count = run.size();
  const auto back = [&](size_t steps) { return run[count - 1 - steps]; };
  switch (topology) {
    case VK_PRIMITIVE_TOPOLOGY_POINT_LIST: return {back(0)};
    case VK_PRIMITIVE_TOPOLOGY_LINE_LIST: return count % 2 ? Indices{} : Indices{back(1), back(0)};
    case VK_PRIMITIVE_TOPOLOGY_LINE_STRIP: return count < 2 ? Indices{} : Indices{back(1), back(0)};
    case triangle_list: return count % 3 ? Indices{} : Indices{back(2), back(1), back(0)};
    case triangle_strip:
      if (count < 3) return {};
      return count % 2 ? Indices{back(2), back(1), back(0)} : Indices{back(2), back(0), back(1)};
    default: return count < 3 ? Indices{} : Indices{back(1), back(0), run[0]};
  }
}

// Draws separate primitives, each with its provoking vertex's colour at all corners.
Pixels render_model(const std::vector<Vertex>& vertices, const Draw& draw) {
  std::vector<Vertex> separate;
  Indices run;
  size_t corners = 0;
  for (const uint32_t index : draw.indices) {
    if (index == restart) {
      run.clear();
      continue;
    }
    run.push_back(index + draw.vertex_offset);
    const Indices primitive = newest_primitive(draw.topology, run);
    if (primitive.empty()) continue;
    corners = primitive.size();
    const Floats colour = vertices[draw.provoking_last ? run.back() : primitive[0]].colour;
    for (const uint32_t corner : primitive) separate.push_back({vertices[corner].position, colour});
  }
  const VkPrimitiveTopology lists[] = {VK_PRIMITIVE_TOPOLOGY_POINT_LIST, VK_PRIMITIVE_TOPOLOGY_LINE_LIST,
                                       triangle_list};
  return render_draw(separate, {.topology = lists[corners - 1], .indices = Indices(separate.size()), .index_bytes = 0});
}

// A random walk, so that neighbours make small primitives. Red is the vertex's number, from 1.
std::vector<Vertex> wandering_vertices(Random& random, uint32_t count) {
  std::vector<Vertex> vertices;
  float x = 128;
  float y = 64;
  for (uint32_t vertex = 0; vertex < count; ++vertex) {
    x += random.real(x < 20 ? 0 : -12, x > 236 ? 0 : 12);
    y += random.real(y < 20 ? 0 : -12, y > 108 ? 0 : 12);
    vertices.push_back({window(x, y), {float(vertex + 1), 1, 0, 1}});
  }
  return vertices;
}

// Vertex `first` and the six after it are the corners of a ladder: no two of its triangles overlap.
std::vector<Vertex> ladder_from(uint32_t first) {
  std::vector<Vertex> vertices(first);
  for (uint32_t step = 0; step < 7; ++step) {
    const uint32_t rung = step / 2;
    vertices.push_back({window(float(64 * rung), float(step % 2 * 64)), {float(first + step), 1, 0, 1}});
  }
  return vertices;
}

// The provoking vertex of each triangle of the ladder, or 0 where it was not drawn.
Indices ladder_triangles(const Pixels& pixels) {
  Indices found;
  for (int triangle = 0; triangle < 4; ++triangle) {
    found.push_back(uint32_t(std::abs(pixels.at(triangle / 2 * 64 + 32, triangle % 2 ? 60 : 4)[0])));
  }
  return found;
}

// Three draws of vertices 2 to 4, 5 and 9 to 10, of which the first `count` have happened.
void check_three_draws(const Capture& capture, uint32_t count) {
  const int draw_of_vertex[] = {-1, -1, 0, 0, 0, 1, -1, -1, -1, 2, 2};
  const int32_t first_vertices[] = {2, 5, 9};
  for (uint32_t vertex = 0; vertex < std::size(draw_of_vertex); ++vertex) {
    const auto draw = uint32_t(draw_of_vertex[vertex]);
    const Invocation& invocation = capture.at(vertex, 1);
    CAPTURE(vertex);
    REQUIRE(invocation.ran == (draw < count));
    if (!invocation.ran) continue;
    CHECK(invocation.draw_index == draw);
    CHECK(invocation.base_vertex == first_vertices[draw]);
    CHECK(invocation.base_instance == 7);
  }
}

constexpr Window three_draws{.vertices = 11, .first_instance = 7, .instances = 2};

}  // namespace

TEST_CASE("each topology makes the primitives of the specification, with their winding and provoking vertex",
          "[draws]") {
  const auto topology =
      GENERATE(VK_PRIMITIVE_TOPOLOGY_POINT_LIST, VK_PRIMITIVE_TOPOLOGY_LINE_LIST, VK_PRIMITIVE_TOPOLOGY_LINE_STRIP,
               triangle_list, triangle_strip, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN);
  const uint32_t index_bytes = GENERATE(0, 1, 2, 4);
  const bool provoking_last = GENERATE(false, true);
  Random random(topology * 16 + index_bytes * 2 + provoking_last);
  // Long enough to cross batches, and no multiple of 2 or 3. Restarts come in bursts, with long runs between them.
  const uint32_t count = 3001;
  const std::vector<Vertex> vertices = wandering_vertices(random, count + 4);
  Draw draw{topology, {}, index_bytes != 0, provoking_last, index_bytes, index_bytes ? 4 : 0};
  for (uint32_t position = 0; position < count; ++position) {
    const uint32_t index = index_bytes ? (position + random.below(3)) % (index_bytes == 1 ? 255 : count) : position;
    draw.indices.push_back(draw.restarts && random.one_in(position % 1400 < 200 ? 4 : 900) ? restart : index);
  }
  CAPTURE(topology, index_bytes, provoking_last);
  const Pixels pixels = render_draw(vertices, draw);
  CHECK(first_difference(pixels, render_model(vertices, draw)) == "");
  CHECK(pixels.colours != std::vector<Floats>(pixels.colours.size()));
}

TEST_CASE("restarts alone draw nothing, and any number of them may pad a strip", "[draws]") {
  Draw draw{.topology = triangle_strip, .indices = {restart}, .restarts = true, .index_bytes = GENERATE(1U, 2U, 4U)};
  CHECK(ladder_triangles(render_draw(ladder_from(1), draw)) == Indices{0, 0, 0, 0});
  draw.indices.assign(GENERATE(7000, 30000), restart);
  const size_t start = GENERATE(0, 6142, 6996);
  std::ranges::copy(Indices{1, 2, 3, 4}, &draw.indices[start]);
  CHECK(ladder_triangles(render_draw(ladder_from(1), draw)) == Indices{1, 2, 0, 0});
}

TEST_CASE("runs of indices and of restarts may have any length, and indices may wrap around", "[draws]") {
  const uint32_t seed = GENERATE(range(0U, 36U));
  Random random(seed);
  const uint32_t index_bytes = 1U << seed / 6 % 3;
  const uint32_t highest = restart >> (32 - 8 * index_bytes);
  // The vertices are 0 to 199, whichever end of their type the indices lie at.
  const uint32_t lowest = random.one_in(2) ? 0 : highest - 200;
  Draw draw{VkPrimitiveTopology(seed % 6), {}, true, random.one_in(2), index_bytes, int32_t(0 - lowest)};
  for (int run = 0; run < 6; ++run) {
    draw.indices.insert(draw.indices.end(), random.pick({1, 2, 255, 6141, 6144, 12290}), restart);
    for (uint32_t left = run == 0 ? 7 : random.pick({0, 1, 2, 3, 4, 50, 700}); left > 0; --left) {
      draw.indices.push_back(lowest + left % 198 + random.below(3));
    }
  }
  const std::vector<Vertex> vertices = wandering_vertices(random, 200);
  CAPTURE(seed);
  CHECK(first_difference(render_draw(vertices, draw), render_model(vertices, draw)) == "");
}

TEST_CASE("the highest 16-bit index is a vertex unless restart is on", "[draws]") {
  const std::vector<Vertex> vertices = ladder_from(65532);
  Draw draw{.topology = triangle_strip, .indices = {65532, 65533, 65534, 65535}, .index_bytes = 2};
  CHECK(ladder_triangles(render_draw(vertices, draw)) == Indices{65532, 65533, 0, 0});
  draw.restarts = true;
  CHECK(ladder_triangles(render_draw(vertices, draw)) == Indices{65532, 0, 0, 0});
}

TEST_CASE("an index is compared with the restart value before vertexOffset is added", "[draws]") {
  const Draw draw{
      .topology = triangle_strip, .indices = {0, 1, 2, restart, 3, 4, 5}, .restarts = true, .vertex_offset = 10};
  CHECK(ladder_triangles(render_draw(ladder_from(10), draw)) == Indices{10, 0, 0, 13});
  const Draw reaching{
      .topology = triangle_strip, .indices = {0, 1, 2, 3}, .restarts = true, .index_bytes = 1, .vertex_offset = 254};
  CHECK(ladder_triangles(render_draw(ladder_from(254), reaching)) == Indices{254, 255, 0, 0});
}

TEST_CASE("a strip or an unfinished triangle does not run on into the next instance", "[draws]") {
  const auto topology = GENERATE(triangle_list, triangle_strip);
  const Pass pass{.vertices = ladder_from(0),
                  .pipeline = {.topology = topology, .blend = client::additive_blend},
                  .draw = [](client::Commands& commands) { commands.draw(4, 37); }};
  const Pixels pixels = render({pass});
  CHECK(pixels.at(32, 4)[1] == 37);
  CHECK(pixels.at(32, 60)[1] == (topology == triangle_strip ? 37 : 0));
}

TEST_CASE("topology and restart may change between draws of one pipeline", "[draws]") {
  const auto indices = client::Buffer::of(device(), Indices{1, 2, 3, 4, 4, 5, 6, restart, 6, 7});
  const Pass pass{
      .vertices = ladder_from(1),
      .pipeline = {.dynamic_states = {VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE}},
      .draw = [&](client::Commands& commands) {
        commands.bind_indices(indices, VK_INDEX_TYPE_UINT32);
        commands.vk.CmdSetPrimitiveTopology(commands, triangle_strip);
        commands.vk.CmdSetPrimitiveRestartEnable(commands, VK_TRUE);
        commands.draw_indexed(6, 1, 4);
        commands.vk.CmdSetPrimitiveTopology(commands, triangle_list);
        commands.vk.CmdSetPrimitiveRestartEnable(commands, VK_FALSE);
        commands.draw_indexed(4);
      }};
  CHECK(ladder_triangles(render({pass})) == Indices{1, 0, 0, 4});
}

TEST_CASE("a draw of no vertices or no instances shades nothing", "[draws]") {
  Capture capture(device(), {.vertices = 2});
  capture.run({}, [](client::Commands& commands) {
    commands.draw(0, 5);
    commands.draw(5, 0);
    commands.draw(1, 1, 1);
  });
  CHECK_FALSE(capture.at(0).ran);
  CHECK(capture.at(1).ran);
}

TEST_CASE("an index beyond the bound size, or from a null index buffer, is 0", "[draws]") {
  need("VK_KHR_maintenance6");
  const auto indices = client::Buffer::of(device(), std::vector<uint16_t>{4, 1, 2, 3});
  Capture capture(device(), {.first_vertex = 10, .vertices = 3, .instances = 2});
  capture.run({}, [&](client::Commands& commands) {
    commands.vk.CmdBindIndexBuffer2(commands, indices, 2, 4, VK_INDEX_TYPE_UINT16);
    commands.draw_indexed(3, 1, 0, 10, 0);
    commands.bind_indices(VK_NULL_HANDLE, VK_INDEX_TYPE_UINT32);
    commands.draw_indexed(3, 1, 0, 11, 1);
  });
  for (uint32_t vertex = 0; vertex < 3; ++vertex) {
    CHECK(capture.at(vertex, 0).ran);
    CHECK(capture.at(vertex, 1).ran == (vertex == 1));
  }
}

TEST_CASE("indirect draws read their arguments and their count when they are executed", "[draws]") {
  const bool indexed = GENERATE(false, true);
  // The limit is 3; no stored count means the command without one.
  const int stored_count = GENERATE(-1, 0, 2, 1000);
  constexpr uint32_t stride_words = 7;
  const client::Buffer arguments(device(), 128);
  const client::Buffer count(device(), 8);
  const auto indices = client::Buffer::of(device(), Indices{0, 1, 2});
  Capture capture(device(), three_draws);
  capture.run({}, [&](client::Commands& commands) {
    const client::Api& vk = commands.vk;
    commands.bind_indices(indices, VK_INDEX_TYPE_UINT32);
    if (stored_count < 0) {
      (indexed ? vk.CmdDrawIndexedIndirect : vk.CmdDrawIndirect)(commands, arguments, 4, 3, 4 * stride_words);
    } else {
      (indexed ? vk.CmdDrawIndexedIndirectCount : vk.CmdDrawIndirectCount)(commands, arguments, 4, count, 4, 3,
                                                                           4 * stride_words);
    }
    count.as<int>()[1] = stored_count;
    uint32_t* place = &arguments.as<uint32_t>()[1];
    for (const auto& [vertices, first] : {std::pair{3U, 2U}, {1U, 5U}, {2U, 9U}}) {
      const Indices words = indexed ? Indices{vertices, 2, 0, first, 7} : Indices{vertices, 2, first, 7};
      std::copy(words.begin(), words.end(), place);
      place += stride_words;
    }
  });
  CAPTURE(indexed, stored_count);
  check_three_draws(capture, std::min(uint32_t(stored_count), 3U));
}

TEST_CASE("each draw of a multi-draw has its own DrawIndex and BaseVertex", "[draws]") {
  need("VK_EXT_multi_draw");
  const bool indexed = GENERATE(false, true);
  const auto indices = client::Buffer::of(device(), Indices{0, 1, 2});
  const VkMultiDrawInfoEXT plain[] = {{2, 3}, {}, {5, 1}, {}, {9, 2}, {}};
  const VkMultiDrawIndexedInfoEXT with_indices[] = {{0, 3, 2}, {0, 1, 5}, {0, 2, 9}};
  Capture capture(device(), three_draws);
  capture.run({}, [&](client::Commands& commands) {
    if (!indexed) return commands.vk.CmdDrawMultiEXT(commands, 3, plain, 2, 7, 2 * sizeof plain[0]);
    commands.bind_indices(indices, VK_INDEX_TYPE_UINT32);
    commands.vk.CmdDrawMultiIndexedEXT(commands, 3, with_indices, 2, 7, sizeof with_indices[0], nullptr);
  });
  check_three_draws(capture, 3);
}

TEST_CASE("a multi-draw's common vertex offset replaces those of its draws", "[draws]") {
  need("VK_EXT_multi_draw");
  const auto indices = client::Buffer::of(device(), Indices{0, 1});
  const VkMultiDrawIndexedInfoEXT draws[] = {{0, 1, 100}, {1, 1, 200}};
  const int32_t common_offset = 30;
  Capture capture(device(), {.first_vertex = 30, .vertices = 2});
  capture.run({}, [&](client::Commands& commands) {
    commands.bind_indices(indices, VK_INDEX_TYPE_UINT32);
    commands.vk.CmdDrawMultiIndexedEXT(commands, 2, draws, 1, 0, sizeof draws[0], &common_offset);
  });
  CHECK(capture.at(0).base_vertex == 30);
  CHECK(capture.at(1).draw_index == 1);
}
