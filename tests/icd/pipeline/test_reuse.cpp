// What the driver does once, or late, to save time: constant varyings, windows of indices, and clears.
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include "icd/support/canvas.hpp"
#include "icd/support/devices.hpp"
#include "icd/support/fetch.hpp"

using namespace support;

TEST_CASE("a varying is interpolated or not as its attribute's rate changes between draws", "[raster]") {
  need(VK_EXT_VERTEX_INPUT_DYNAMIC_STATE_EXTENSION_NAME);
  // Red is x. The lower half takes the colour of vertex 2, at the right edge, as that of its instance.
  Pass pass{.shade = Shade::smooth, .pipeline = {.dynamic_states = {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT}}};
  for (const float top : {0.0F, 64.0F}) append(pass.vertices, rectangle(0, top, canvas_width, top + 64, 0, {}));
  for (Vertex& vertex : pass.vertices) vertex.colour = {(vertex.position[0] + 1) * canvas_width / 2, 0, 0, 1};
  const auto colours = client::Buffer::of(device(), pass.vertices);
  pass.draw = [&](client::Commands& commands) {
    constexpr VkFormat floats = VK_FORMAT_R32G32B32A32_SFLOAT;
    const std::vector<VkVertexInputAttributeDescription> attributes{{0, 0, floats, offsetof(Vertex, position)},
                                                                    {1, 1, floats, offsetof(Vertex, colour)}};
    commands.bind_vertices(1, colours);
    for (const VkVertexInputRate rate : {VK_VERTEX_INPUT_RATE_INSTANCE, VK_VERTEX_INPUT_RATE_VERTEX}) {
      commands.set_vertex_input(std::vector<client::VertexBinding>{{0, sizeof(Vertex)}, {1, sizeof(Vertex), rate}},
                                attributes);
      commands.draw(6, 1, rate == VK_VERTEX_INPUT_RATE_INSTANCE ? 6 : 0, 2);
    }
  };
  CHECK(first_failing(render({pass}), [](int x, int y, const Floats& colour) {
          return colour == Floats{y < 64 ? static_cast<float>(x) + 0.5F : canvas_width, 0, 0, 1};
        }) == "");
}

TEST_CASE("the same range of an index buffer is read again once it may have changed", "[draws]") {
  const auto indices = client::Buffer::of(device(), std::vector<uint32_t>{0});
  for (uint32_t index = 0; index < 3; ++index) {
    indices.as<uint32_t>()[0] = index;
    Capture capture(device(), {.vertices = 3});
    capture.run({}, [&](client::Commands& commands) {
      commands.bind_indices(indices, VK_INDEX_TYPE_UINT32);
      commands.draw_indexed(1);
    });
    for (uint32_t vertex = 0; vertex < 3; ++vertex) CHECK(capture.at(vertex).ran == (vertex == index));
  }
}

TEST_CASE("a clear comes between the draws around it, in tiles with draws and without", "[raster]") {
  // The largest count makes the driver empty its queues between two clears, and between the draws of one round.
  const uint32_t draws_per_round = GENERATE(1, 400, 9000);
  const int rounds = draws_per_round == 1 ? 1500 : 5;
  // Each round adds to a column in one tile after clearing the right part of the picture, from ever further right.
  const auto edge = [&](int round) { return round * 200 / rounds; };
  Pass pass{.vertices = rectangle(100, 0, 102, 2, 0, {1, 0, 0, 0}),
            .pipeline = {.blend = VkPipelineColorBlendAttachmentState{.blendEnable = VK_TRUE,
                                                                      .srcColorBlendFactor = VK_BLEND_FACTOR_ONE,
                                                                      .dstColorBlendFactor = VK_BLEND_FACTOR_ONE,
                                                                      .colorWriteMask = VK_COLOR_COMPONENT_R_BIT}}};
  pass.draw = [&](client::Commands& commands) {
    for (int round = 0; round < rounds; ++round) {
      const VkClearAttachment clear{VK_IMAGE_ASPECT_COLOR_BIT, 0, {.color = {{0, static_cast<float>(round), 0, 0}}}};
      const VkClearRect area{
          {{edge(round), 0}, {static_cast<uint32_t>(canvas_width - edge(round)), canvas_height}}, 0, 1};
      commands.vk.CmdClearAttachments(commands, 1, &clear, 1, &area);
      for (uint32_t draw = 0; draw < draws_per_round; ++draw) commands.draw(6);
    }
  };
  CAPTURE(draws_per_round);
  CHECK(first_failing(render({pass}), [&](int x, int y, const Floats& colour) {
          int last_clear = rounds - 1;
          while (edge(last_clear) > x) --last_clear;
          const uint32_t hits = x / 2 == 50 && y < 2 ? (rounds - last_clear) * draws_per_round : 0;
          return colour == Floats{static_cast<float>(hits), static_cast<float>(last_clear), 0, 0};
        }) == "");
}
