// What the driver holds besides a program's resources does not grow with a draw or a pass. The peak is the process's,
// so these cases run apart from the others.
#include <sys/resource.h>

#include <algorithm>
#include <catch2/catch_test_macros.hpp>

#include "icd/support/canvas.hpp"
#include "icd/support/devices.hpp"
#include "plain.frag.h"
#include "plain.vert.h"

using namespace support;

namespace {

constexpr uint32_t side = 4096;
constexpr Floats white{1, 1, 1, 1};

long peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return usage.ru_maxrss * 1024 / 1'000'000;
}

// Gives the picture, of one byte a pixel.
std::vector<uint8_t> draw_large(VkPrimitiveTopology topology, const std::vector<Vertex>& vertices) {
  constexpr VkFormat floats = VK_FORMAT_R32G32B32A32_SFLOAT;
  const client::Image colour(device(), {side, side, VK_FORMAT_R8_UNORM});
  const client::Image depth(device(), {side, side, VK_FORMAT_D16_UNORM});
  const auto pipeline = client::Pipeline::graphics(
      device(), {.vertex = shaders::plain_vert,
                 .fragment = shaders::plain_frag,
                 .constants = {uint32_t(Shade::flat)},
                 .bindings = {{0, sizeof(Vertex)}},
                 .attributes = {{0, 0, floats, offsetof(Vertex, position)}, {1, 0, floats, offsetof(Vertex, colour)}},
                 .topology = topology,
                 .color_formats = {VK_FORMAT_R8_UNORM},
                 .depth_format = VK_FORMAT_D16_UNORM});
  const auto buffer = client::Buffer::of(device(), vertices);
  client::run(device(), [&](client::Commands& commands) {
    commands.begin_rendering({.colors = {&colour}, .depth = &depth});
    commands.bind(pipeline);
    commands.bind_vertices(0, buffer);
    commands.draw(uint32_t(vertices.size()));
    commands.end_rendering();
  });
  return colour.read<uint8_t>();
}

}  // namespace

TEST_CASE("300,000 draws with a scissor each hold under 200 MB", "[.scissors]") {
  constexpr int draw_count = 300'000;
  const Pass pass{.vertices = whole_canvas(0.5F, white),
                  .pipeline = {.blend = client::additive_blend},
                  .draw = [](client::Commands& commands) {
                    for (int n = 0; n < draw_count; ++n) {
                      const VkRect2D scissor{{n % 200, n / 200 % 100}, {1, 1}};
                      commands.vk.CmdSetScissor(commands, 0, 1, &scissor);
                      commands.draw(6);
                    }
                  }};
  CHECK(first_failing(render({pass}), [](int x, int y, const Floats& colour) {
          return colour[0] == (x < 200 && y < 100 ? 15 : 0);
        }) == "");
  CHECK(peak_megabytes() < 200);
}

TEST_CASE("a strip of long lines on 4096x4096 holds under 260 MB", "[.large]") {
  std::vector<Vertex> vertices;
  // It runs to and fro, and sinks by an eighth of a pixel each time.
  for (int n = 0; n < 8192; ++n) vertices.push_back({{n % 2 ? 1.0F : -1.0F, float(n) / 16384 - 1, 0.5F, 1}, white});
  const std::vector<uint8_t> pixels = draw_large(VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, vertices);
  CHECK(pixels[500 * side + 2000] == 255);
  CHECK(pixels[1100 * side + 2000] == 0);
  CHECK(peak_megabytes() < 260);
}

TEST_CASE("hidden quads over all of 4096x4096 hold under 260 MB", "[.large]") {
  std::vector<Vertex> vertices = whole_canvas(0.25F, white);
  for (int n = 0; n < 500; ++n) append(vertices, whole_canvas(0.5F, {}));
  CHECK(std::ranges::count(draw_large(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, vertices), 255) == long{side} * side);
  CHECK(peak_megabytes() < 260);
}
