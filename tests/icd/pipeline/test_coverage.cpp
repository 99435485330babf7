// Which samples a primitive covers: edges, clipping, culling, points, lines and multisampling.
#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <cmath>

#include "distances.vert.h"
#include "icd/support/canvas.hpp"
#include "icd/support/random.hpp"

using namespace support;

namespace {

constexpr Floats white{1, 1, 1, 1};
constexpr Floats black{};
constexpr int subpixels = 256;
constexpr std::array<float, 2> sample_positions[] = {
    {0.375F, 0.125F}, {0.875F, 0.375F}, {0.125F, 0.625F}, {0.625F, 0.875F}};

// Each pixel's red counts its hits.
Pixels count_hits(const std::vector<Vertex>& vertices, VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT) {
  return render({{.vertices = vertices, .pipeline = {.blend = client::additive_blend}}}, {.samples = samples});
}

std::string first_not_hit_once(const Pixels& pixels) {
  return first_failing(pixels, [](int, int, const Floats& colour) { return colour == white; });
}

std::string first_outside_rule(const Pixels& pixels, const std::function<bool(int x, int y)>& covered) {
  return first_failing(pixels, [&](int x, int y, const Floats& colour) { return (colour != black) == covered(x, y); });
}

// Two triangles for each cell, with random diagonals and windings.
std::vector<Vertex> triangulate(Random& random, int columns, int rows, const std::function<Floats(int, int)>& corner) {
  std::vector<Floats> corners;
  for (int row = 0; row <= rows; ++row) {
    for (int column = 0; column <= columns; ++column) corners.push_back(corner(column, row));
  }
  std::vector<Vertex> vertices;
  for (int cell = 0; cell < columns * rows; ++cell) {
    const int first = cell + cell / columns;
    const int around[] = {first, first + 1, first + columns + 2, first + columns + 1};
    const uint32_t start = random.below(4);
    const uint32_t step = random.pick({1, 3});
    for (const uint32_t turn : {0, 1, 2, 0, 3, 2}) vertices.push_back({corners[around[(start + turn * step) % 4]]});
  }
  return vertices;
}

struct Point {
  int64_t x, y;
};

// 1 inside, 0 on an edge, -1 outside.
int side(const Point (&triangle)[3], Point point) {
  int positive = 0;
  int negative = 0;
  for (int edge = 0; edge < 3; ++edge) {
    const Point from = triangle[edge];
    const Point to = triangle[(edge + 1) % 3];
    const int64_t area = (to.x - from.x) * (point.y - from.y) - (to.y - from.y) * (point.x - from.x);
    positive += area > 0;
    negative += area < 0;
  }
  if (positive && negative) return -1;
  return positive + negative == 3;
}

// The fewest and the most hits that the rules allow a pixel: a centre on an edge may go either way.
struct Hits {
  int fewest = 0;
  int most = 0;
};

void add_hits(const Point (&triangle)[3], std::vector<Hits>& hits) {
  const auto [left, right] = std::minmax({triangle[0].x, triangle[1].x, triangle[2].x});
  const auto [top, bottom] = std::minmax({triangle[0].y, triangle[1].y, triangle[2].y});
  for (int64_t y = std::max<int64_t>(top / subpixels, 0); y <= bottom / subpixels && y < canvas_height; ++y) {
    for (int64_t x = std::max<int64_t>(left / subpixels, 0); x <= right / subpixels && x < canvas_width; ++x) {
      const int where = side(triangle, {x * subpixels + subpixels / 2, y * subpixels + subpixels / 2});
      hits[y * canvas_width + x].fewest += where > 0;
      hits[y * canvas_width + x].most += where >= 0;
    }
  }
}

Pixels draw_lines(const std::vector<Vertex>& vertices, float width) {
  const auto set_width = [&](client::GraphicsState& state) { state.rasterization.lineWidth = width; };
  return render({{vertices, Shade::smooth, {.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST, .edit = set_width}}});
}

}  // namespace

TEST_CASE("a triangle covers the centres inside it, to 8 subpixel bits", "[raster]") {
  const int size = GENERATE(1, 3, 9, 40, 300);
  Random random(size);
  std::vector<Vertex> vertices;
  std::vector<Hits> hits(size_t(canvas_width) * canvas_height);
  for (int count = 12 + 3000 / (size * size); count > 0; --count) {
    const Point centre{random.below(size_t(canvas_width) * subpixels), random.below(size_t(canvas_height) * subpixels)};
    Point triangle[3];
    for (Point& point : triangle) {
      const int reach = size * subpixels;
      point = {centre.x + random.between(-reach, reach), centre.y + random.between(-reach, reach)};
      vertices.push_back({window(float(point.x) / subpixels, float(point.y) / subpixels)});
    }
    add_hits(triangle, hits);
  }
  CAPTURE(size);
  CHECK(first_failing(count_hits(vertices), [&](int x, int y, const Floats& colour) {
          const Hits& allowed = hits[y * canvas_width + x];
          return int(colour[0]) >= allowed.fewest && int(colour[0]) <= allowed.most;
        }) == "");
}

TEST_CASE("shared edges have no gaps and no double hits", "[raster]") {
  const float cell = GENERATE(1.5F, 3.0F, 8.0F, 37.0F, 200.0F);
  // On a coarse grid many edges and corners lie exactly on samples.
  const float grid = GENERATE(0.5F, 0.125F, 0.0001F);
  const auto samples = GENERATE(VK_SAMPLE_COUNT_1_BIT, VK_SAMPLE_COUNT_4_BIT);
  Random random(1);
  const auto place = [&](int index) {
    return float(index - 1) * cell + std::trunc(random.real(-0.24F, 0.24F) * cell / grid) * grid;
  };
  const auto mesh =
      triangulate(random, int(canvas_width / cell) + 3, int(canvas_height / cell) + 3, [&](int column, int row) {
        const float x = place(column);
        return window(x, place(row));
      });
  CAPTURE(cell, grid, samples);
  CHECK(first_not_hit_once(count_hits(mesh, samples)) == "");
}

TEST_CASE("shared edges stay shut when they are clipped far outside the viewport", "[raster]") {
  const float radius = GENERATE(400.0F, 3e3F, 2e4F, 1e6F, 1e8F);
  const int spokes = GENERATE(5, 200);
  Random random(spokes);
  std::vector<Floats> rim;
  for (int spoke = 0; spoke < spokes; ++spoke) {
    const float angle = (float(spoke) + random.real(0, 0.5F)) * 6.2831853F / float(spokes);
    rim.push_back(window(128 + radius * std::cos(angle), 64 + radius * std::sin(angle), 0.5F, random.real(0.5F, 4)));
  }
  std::vector<Vertex> fan;
  for (int spoke = 0; spoke < spokes; ++spoke)
    append(fan, {{window(100.5F, 60.5F)}, {rim[spoke]}, {rim[(spoke + 1) % spokes]}});
  CAPTURE(radius, spokes);
  CHECK(first_not_hit_once(count_hits(fan)) == "");
}

TEST_CASE("a floor that passes behind the eye is shut, and ends at the near and far planes", "[raster]") {
  const int cells = GENERATE(1, 7, 60);
  Random random(cells);
  const auto place = [&](int index) { return (float(index) + random.real(-0.2F, 0.2F)) * 100 / float(cells) - 50; };
  // The floor is at y = 1. Depth is 0 at distance 2 and 1 at distance 8, which are rows 96 and 72.
  const auto floor = triangulate(random, cells, cells, [&](int column, int row) {
    const float distance = place(row);
    return Floats{place(column), 1, (distance - 2) * 8 / 6, distance};
  });
  CAPTURE(cells);
  CHECK(first_failing(count_hits(floor), [](int, int y, const Floats& colour) {
          return colour == (y >= 72 && y < 96 ? white : black);
        }) == "");
}

TEST_CASE("positions that are not finite, or have no area, harm no other triangle", "[raster]") {
  const float odd = GENERATE(NAN, INFINITY, -INFINITY, 3e38F, 0.0F, 1e-45F);
  std::vector<Vertex> vertices;
  for (int components = 1; components < 16; ++components) {
    std::vector<Vertex> pair = rectangle(10, 10, 200, 100, 0.5F, black);
    for (int index = 0; index < 4; ++index) {
      if (components >> index & 1)
        pair[components % 3].position[index] = pair[3].position[index] = pair[5].position[index] = odd;
    }
    append(vertices, pair);
  }
  append(vertices, {{window(0.5F, 0.5F)}, {window(50.5F, 50.5F)}, {window(100.5F, 100.5F)}});
  append(vertices, whole_canvas(0.5F, white));
  CAPTURE(odd);
  CHECK(first_not_hit_once(count_hits(vertices)) == "");
}

TEST_CASE("culling and FrontFacing follow the sign of the area", "[raster]") {
  const auto cull =
      GENERATE(VK_CULL_MODE_NONE, VK_CULL_MODE_FRONT_BIT, VK_CULL_MODE_BACK_BIT, VK_CULL_MODE_FRONT_AND_BACK);
  const auto front_face = GENERATE(VK_FRONT_FACE_COUNTER_CLOCKWISE, VK_FRONT_FACE_CLOCKWISE);
  // Counter-clockwise on the left and clockwise on the right; the lower ones need clipping.
  std::vector<Vertex> vertices = rectangle(0, 0, 100, 50, 0.5F, white);
  append(vertices, rectangle(200, 0, 100, 50, 0.5F, white));
  append(vertices, rectangle(0, 50, 100, 1e6F, 0.5F, white));
  append(vertices, rectangle(200, 50, 100, 1e6F, 0.5F, white));
  const Pixels pixels =
      render({{vertices, Shade::signed_by_facing, {.cull = VkCullModeFlags(cull), .front_face = front_face}}});
  const bool left_is_front = front_face == VK_FRONT_FACE_COUNTER_CLOCKWISE;
  for (const int y : {20, 100}) {
    CHECK(pixels.at(left_is_front ? 50 : 150, y)[0] == (cull & VK_CULL_MODE_FRONT_BIT ? 0 : 1));
    CHECK(pixels.at(left_is_front ? 150 : 50, y)[0] == (cull & VK_CULL_MODE_BACK_BIT ? 0 : -1));
  }
}

TEST_CASE("a triangle stays within both the viewport and the scissor", "[raster]") {
  const bool flipped = GENERATE(false, true);
  const Pass upper_half{
      .vertices = rectangle(-500, -500, 500, 64, 0.5F, white), .draw = [&](client::Commands& commands) {
        const VkViewport viewport{33, flipped ? 111.0F : 11.0F, 150, flipped ? -100.0F : 100.0F, 0, 1};
        const VkRect2D scissor{{7, 19}, {130, 200}};
        commands.vk.CmdSetViewport(commands, 0, 1, &viewport);
        commands.vk.CmdSetScissor(commands, 0, 1, &scissor);
        commands.draw(6);
      }};
  CHECK(first_outside_rule(render({upper_half}), [&](int x, int y) {
          return x >= 33 && x < 137 && (flipped ? y >= 61 && y < 111 : y >= 19 && y < 61);
        }) == "");
}

TEST_CASE("clip distances cut a triangle, and a cull distance drops it only when all are negative", "[raster]") {
  const auto corner = [](float x, float y, float cull) { return Vertex{window(x, y), {x - 40, 90 - y, cull, 1}}; };
  const auto draw = [&](float last_cull_distance) {
    const std::vector triangle{corner(0, 0, -1), corner(512, 0, -1), corner(0, 256, last_cull_distance)};
    return render({{.vertices = triangle, .pipeline = {.vertex = shaders::distances_vert}}});
  };
  CHECK(first_outside_rule(draw(0.5F), [](int x, int y) { return x >= 40 && y < 90; }) == "");
  CHECK(first_outside_rule(draw(-0.5F), [](int, int) { return false; }) == "");
}

TEST_CASE("a point is a square of its size, across which PointCoord runs from 0 to 1", "[raster]") {
  const float size = GENERATE(1.0F, 2.0F, 7.0F, 64.0F);
  const float centre_x = 63.75F;
  const float centre_y = 64.25F;
  const Pixels pixels = render({{{{window(centre_x, centre_y), {0, 0, 0, size}}},
                                 Shade::point_coord,
                                 {.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST}}});
  CAPTURE(size);
  CHECK(first_failing(pixels, [&](int x, int y, const Floats& colour) {
          const float s = 0.5F + (float(x) + 0.5F - centre_x) / size;
          const float t = 0.5F + (float(y) + 0.5F - centre_y) / size;
          if (s < 0 || s > 1 || t < 0 || t > 1) return colour == black;
          return std::abs(colour[0] - s) < 1e-4F && std::abs(colour[1] - t) < 1e-4F && colour[3] == 1;
        }) == "");
}

TEST_CASE("a line along an axis covers its length and width, and interpolates along its length", "[raster]") {
  const int width = GENERATE(1, 3, 9);
  const Pixels pixels = draw_lines({{window(20, 10.5F), {0, 0, 0, 1}},
                                    {window(148, 10.5F), {128, 0, 0, 1}},
                                    {window(200.5F, -1000), {-1000, 0, 0, 1}},
                                    {window(200.5F, 100), {100, 0, 0, 1}}},
                                   float(width));
  CAPTURE(width);
  CHECK(first_failing(pixels, [&](int x, int y, const Floats& colour) {
          if (x >= 20 && x < 148 && std::abs(y - 10) <= width / 2)
            return std::abs(colour[0] - (float(x) - 19.5F)) < 0.01F;
          if (y < 100 && std::abs(x - 200) <= width / 2) return std::abs(colour[0] - (float(y) + 0.5F)) < 0.01F;
          return colour == black;
        }) == "");
}

TEST_CASE("a wide line ends at the viewport", "[raster]") {
  const auto widen = [](client::GraphicsState& state) { state.rasterization.lineWidth = 60; };
  const Pass line{.vertices = {{{-2, 0, 0.5F, 1}, white}, {{2, 0, 0.5F, 1}, white}},
                  .pipeline = {.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST, .edit = widen},
                  .draw = [](client::Commands& commands) {
                    const VkViewport viewport{30, 40, 50, 20, 0, 1};
                    commands.vk.CmdSetViewport(commands, 0, 1, &viewport);
                    commands.draw(2);
                  }};
  CHECK(first_outside_rule(render({line}), [](int x, int y) { return x >= 30 && x < 80 && y >= 40 && y < 60; }) == "");
}

TEST_CASE("a slanted line is a rectangle around its segment", "[raster]") {
  // From (30, 20), 150 pixels long in the direction (0.8, 0.6).
  CHECK(first_failing(draw_lines({{window(30, 20)}, {window(150, 110)}}, 10), [](int x, int y, const Floats& colour) {
          const double along = 0.8 * (x - 29.5) + 0.6 * (y - 19.5);
          const double across = 0.8 * (y - 19.5) - 0.6 * (x - 29.5);
          const double outside = std::max(std::abs(along - 75) - 75, std::abs(across) - 5);
          return std::abs(outside) < 0.02 || (colour != black) == (outside < 0);
        }) == "");
}

TEST_CASE("four samples lie at the standard locations, and the sample mask removes them", "[raster]") {
  const VkSampleMask mask = GENERATE(0xf, 0x1, 0x6);
  // Each pixel of the diagonal is cut by a rectangle's corner at another sixteenth.
  const auto cut_x = [](int pixel) { return float(pixel % 4 + 1) / 4; };
  const auto cut_y = [](int pixel) { return std::floor(float(pixel) / 4 + 1) / 4; };
  std::vector<Vertex> vertices;
  for (int pixel = 0; pixel < 16; ++pixel) {
    const auto start = float(pixel);
    append(vertices, rectangle(start, start, start + cut_x(pixel), start + cut_y(pixel), 0.5F, {4, 4, 4, 4}));
  }
  const auto set_mask = [&](client::GraphicsState& state) { state.multisample.pSampleMask = &mask; };
  const Pixels pixels =
      render({{.vertices = vertices, .pipeline = {.edit = set_mask}}}, {.samples = VK_SAMPLE_COUNT_4_BIT});
  CAPTURE(mask);
  CHECK(first_failing(pixels, [&](int x, int y, const Floats& colour) {
          int covered = 0;
          for (int sample = 0; sample < 4 && x == y && x < 16; ++sample) {
            covered +=
                mask >> sample & 1 && sample_positions[sample][0] < cut_x(x) && sample_positions[sample][1] < cut_y(x);
          }
          return colour[0] == float(covered);
        }) == "");
}
