// What happens to a covered sample: interpolation, depth, stencil, blending, queries and views.
#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <catch2/generators/catch_generators_range.hpp>
#include <cmath>

#include "each_sample.frag.h"
#include "icd/support/canvas.hpp"
#include "icd/support/devices.hpp"
#include "icd/support/random.hpp"
#include "neighbours.frag.h"
#include "stripes.frag.h"
#include "views.vert.h"

using namespace support;

namespace {

constexpr Floats red{1, 0, 0, 1};
constexpr Floats green{0, 1, 0, 1};
constexpr Floats black{};

bool near(double actual, double expected, double tolerance = 1e-4) { return std::abs(actual - expected) <= tolerance; }

// VkCompareOp has one bit each for less, equal and greater.
template <typename Value>
bool passes(int compare, Value incoming, Value stored) {
  return compare & (incoming < stored ? 1 : incoming == stored ? 2 : 4);
}

uint8_t after_stencil_op(int op, uint8_t stored, uint8_t reference) {
  const int results[] = {stored,  0,          reference, std::min(stored + 1, 255), std::max(stored - 1, 0),
                         ~stored, stored + 1, stored - 1};
  return uint8_t(results[op]);
}

Pass stencil_pass(const std::vector<Vertex>& vertices, const VkStencilOpState& ops, VkCompareOp depth_compare) {
  const auto edit = [ops](client::GraphicsState& state) {
    state.depth_stencil.stencilTestEnable = VK_TRUE;
    state.depth_stencil.front = ops;
  };
  return {.vertices = vertices, .pipeline = {.depth_compare = depth_compare, .edit = edit}};
}

// Adds each bit of the stencil value to the green of its pixel.
Pass stencil_to_green() {
  Pass pass = stencil_pass({}, {.compareOp = VK_COMPARE_OP_NOT_EQUAL}, VK_COMPARE_OP_ALWAYS);
  for (int bit = 0; bit < 8; ++bit) append(pass.vertices, whole_canvas(0.5F, {0, float(1 << bit), 0, 0}));
  pass.pipeline.blend = client::additive_blend;
  pass.pipeline.dynamic_states = {VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK};
  pass.draw = [](client::Commands& commands) {
    for (uint32_t bit = 0; bit < 8; ++bit) {
      commands.vk.CmdSetStencilCompareMask(commands, VK_STENCIL_FACE_FRONT_AND_BACK, 1 << bit);
      commands.draw(6, 1, 6 * bit);
    }
  };
  return pass;
}

struct Box {
  int left, top, right, bottom;
  float z;
  Floats colour;
};

// Mostly tiny and crowded into a corner of four tiles, with large ones between them.
std::vector<Box> random_boxes(int count) {
  Random random(count);
  std::vector<Box> boxes;
  for (int index = 0; index < count; ++index) {
    const int size = random.one_in(200) ? 120 : random.pick({1, 2, 3, 8});
    const int left = random.between(50, 75) - size / 2;
    const int top = random.between(55, 70) - size / 2;
    boxes.push_back({left,
                     top,
                     left + random.between(1, size),
                     top + random.between(1, size),
                     float(random.between(1, 255)) / 256,
                     {float(index), float(random.below(256)), 0, 0.5F}});
  }
  return boxes;
}

std::vector<Vertex> vertices_of(const std::vector<Box>& boxes) {
  std::vector<Vertex> vertices;
  for (const Box& box : boxes) {
    append(vertices,
           rectangle(float(box.left), float(box.top), float(box.right), float(box.bottom), box.z, box.colour));
  }
  return vertices;
}

Pixels paint(const std::vector<Box>& boxes, const std::function<void(const Box&, Floats& colour, float& depth)>& hit) {
  Pixels pixels{std::vector<Floats>(size_t(canvas_width) * canvas_height)};
  std::vector<float> depths(pixels.colours.size(), 1);
  for (const Box& box : boxes) {
    for (int y = std::max(box.top, 0); y < std::min(box.bottom, canvas_height); ++y) {
      for (int x = std::max(box.left, 0); x < box.right; ++x) {
        hit(box, pixels.colours[y * canvas_width + x], depths[y * canvas_width + x]);
      }
    }
  }
  return pixels;
}

}  // namespace

TEST_CASE("varyings are perspective-correct or linear as declared, clipped or not", "[raster]") {
  const Shade shade = GENERATE(Shade::smooth, Shade::no_perspective, Shade::frag_coord);
  // With a depth below 0 at the first corner, the near plane cuts it off.
  const float first_z = GENERATE(0.0F, -0.25F);
  const Pixels pixels = render({{{{window(0, 0, first_z, 1), {1, 0, 0, 1}},
                                  {window(512, 0, 0.75F, 4), {0, 1, 0, 1}},
                                  {window(0, 256, 0.75F, 2), {0, 0, 1, 1}}},
                                 shade}});
  CAPTURE(shade, first_z);
  CHECK(first_failing(pixels, [&](int x, int y, const Floats& colour) {
          const double second = (x + 0.5) / 512;
          const double third = (y + 0.5) / 256;
          const double first = 1 - second - third;
          const double z = first * first_z + (second + third) * 0.75;
          if (z < 1e-3) return z > -1e-3 || colour == black;
          const double inverse_w = first + second / 4 + third / 2;
          if (shade == Shade::frag_coord) {
            return colour[0] == x + 0.5 && colour[1] == y + 0.5 && near(colour[2], z) && near(colour[3], inverse_w);
          }
          if (shade == Shade::no_perspective)
            return near(colour[0], first) && near(colour[1], second) && near(colour[2], third);
          return near(colour[0], first / inverse_w) && near(colour[1], second / 4 / inverse_w) &&
                 near(colour[2], third / 2 / inverse_w);
        }) == "");
}

TEST_CASE("derivatives are right at a triangle's edge and in triangles of one pixel", "[raster]") {
  Random random(1);
  std::vector<Vertex> vertices;
  // Each triangle has slopes of its own, which it keeps in a cell of 8 by 8 pixels.
  for (int cell = 0; cell < 32 * 16; ++cell) {
    const int left = cell % 32 * 8 + random.between(0, 2);
    const int top = cell / 32 * 8 + random.between(0, 2);
    const float size = random.pick({1.25F, 2.0F, 5.0F});
    const float rise = size * float(cell + 1);
    append(vertices, {{window(float(left), float(top)), {0, 0, 0, 0}},
                      {window(float(left) + size, float(top)), {rise, 0, 0, 0}},
                      {window(float(left), float(top) + size), {0, -rise, 0, 0}}});
  }
  int covered = 0;
  CHECK(first_failing(render({{vertices, Shade::derivatives}}), [&](int x, int y, const Floats& colour) {
          if (colour == black) return true;
          ++covered;
          const int slope = y / 8 * 32 + x / 8 + 1;
          return near(colour[0], slope, 0.1) && near(colour[1], 0, 0.1) && near(colour[2], 0, 0.1) &&
                 near(colour[3], -slope, 0.1);
        }) == "");
  CHECK(covered >= 32 * 16);
}

TEST_CASE("each depth comparison orders fragments in each depth format", "[raster]") {
  const VkFormat format = GENERATE(VK_FORMAT_D16_UNORM, VK_FORMAT_D32_SFLOAT, VK_FORMAT_D24_UNORM_S8_UINT);
  const int compare = GENERATE(range(0, 8));
  std::vector<Vertex> probes;
  for (int column = 0; column < 4; ++column) {
    append(probes, rectangle(float(column * 64), 0, float(column * 64 + 64), 128, float(column + 1) / 4, green));
  }
  const Pixels pixels = render({{.vertices = whole_canvas(0.5F, red)},
                                {.vertices = probes, .pipeline = {.depth_compare = VkCompareOp(compare)}}},
                               {.depth_format = format});
  CAPTURE(format, compare);
  CHECK(first_failing(pixels, [&](int x, int, const Floats& colour) {
          return colour == (passes(compare, x / 64, 1) ? green : red);
        }) == "");
}

TEST_CASE("of overlapping primitives the nearest wins, and of equally near ones the first or last", "[raster]") {
  const VkCompareOp compare = GENERATE(VK_COMPARE_OP_LESS, VK_COMPARE_OP_LESS_OR_EQUAL);
  const std::vector<Box> boxes = random_boxes(6000);
  const Pixels expected = paint(boxes, [&](const Box& box, Floats& colour, float& depth) {
    if (!passes(compare, box.z, depth)) return;
    colour = box.colour;
    depth = box.z;
  });
  const Pass pass{.vertices = vertices_of(boxes), .pipeline = {.depth_compare = compare}};
  CHECK(first_difference(render({pass}, {.depth_format = VK_FORMAT_D32_SFLOAT}), expected) == "");
}

TEST_CASE("primitives blend in the order of the API, within a draw and between draws", "[raster]") {
  const uint32_t boxes_per_draw = GENERATE(12000, 500, 3);
  const std::vector<Box> boxes = random_boxes(12000);
  // Halving is exact, so the sum is rounded once whether or not it is fused.
  const Pixels expected = paint(boxes, [](const Box& box, Floats& colour, float&) {
    for (int index = 0; index < 4; ++index)
      colour[index] = box.colour[index] * (index < 3 ? 0.5F : 1) + colour[index] / 2;
  });
  const Pass pass{.vertices = vertices_of(boxes),
                  .pipeline = {.blend = client::alpha_blend},
                  .draw = [&](client::Commands& commands) {
                    for (uint32_t box = 0; box < boxes.size(); box += boxes_per_draw)
                      commands.draw(6 * boxes_per_draw, 1, 6 * box);
                  }};
  CAPTURE(boxes_per_draw);
  CHECK(first_difference(render({pass}), expected) == "");
}

TEST_CASE("dynamic blend state replaces the pipeline's, and leaves its static part", "[raster]") {
  need("VK_EXT_extended_dynamic_state3");
  const auto draw = [](client::Commands& commands) {
    const auto find = [&](const char* name) { return device().vk.GetDeviceProcAddr(device(), name); };
    const VkBool32 enable = VK_TRUE;
    const VkColorComponentFlags mask = VK_COLOR_COMPONENT_R_BIT;
    reinterpret_cast<PFN_vkCmdSetColorBlendEnableEXT>(find("vkCmdSetColorBlendEnableEXT"))(commands, 0, 1, &enable);
    reinterpret_cast<PFN_vkCmdSetColorWriteMaskEXT>(find("vkCmdSetColorWriteMaskEXT"))(commands, 0, 1, &mask);
    commands.draw(6);
  };
  VkPipelineColorBlendAttachmentState switched_off = client::alpha_blend;
  switched_off.blendEnable = VK_FALSE;
  const Pass blended{
      .vertices = whole_canvas(0, {1, 0, 0, 0.25F}),
      .pipeline = {.blend = switched_off,
                   .dynamic_states = {VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT, VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT}},
      .draw = draw};
  const Pixels pixels = render({{.vertices = whole_canvas(0, {0, 1, 0, 1})}, blended});
  CHECK(pixels.at(9, 9) == Floats{0.25F, 1, 0, 1});
}

TEST_CASE("a discarded fragment writes no depth, and a written depth is the one that is tested", "[raster]") {
  const Pixels pixels = render({{.vertices = whole_canvas(0.6F, black)},
                                {.vertices = whole_canvas(0.9F, red), .pipeline = {.fragment = shaders::stripes_frag}},
                                {.vertices = whole_canvas(0.5F, green)}},
                               {.depth_format = VK_FORMAT_D32_SFLOAT});
  CHECK(first_failing(pixels, [](int x, int, const Floats& colour) { return colour == (x % 3 == 1 ? red : green); }) ==
        "");
}

TEST_CASE("a fragment shader with subgroup operations has one primitive in each subgroup", "[raster]") {
  std::vector<Vertex> vertices;
  for (int x = 0; x < canvas_width; x += 2) {
    append(vertices, rectangle(float(x), 0, float(x + 2), 2, 0, {float(x), 0, 0, 1}));
  }
  const Pixels pixels = render({{.vertices = vertices, .pipeline = {.fragment = shaders::neighbours_frag}}});
  CHECK(first_failing(pixels, [](int x, int y, const Floats& colour) {
          return y >= 2 || (colour[0] == float(x & ~1) && colour[1] == colour[0]);
        }) == "");
}

TEST_CASE("depth clamping keeps what the near and far planes would cut", "[raster]") {
  const auto clamp = [](client::GraphicsState& state) { state.rasterization.depthClampEnable = VK_TRUE; };
  std::vector<Vertex> vertices = rectangle(0, 0, 128, 128, -3, red);
  append(vertices, rectangle(128, 0, 256, 128, 3, red));
  const Pixels pixels =
      render({{.vertices = vertices, .pipeline = {.depth_compare = VK_COMPARE_OP_LESS_OR_EQUAL, .edit = clamp}},
              {.vertices = whole_canvas(0, green), .pipeline = {.depth_compare = VK_COMPARE_OP_EQUAL}}},
             {.depth_format = VK_FORMAT_D32_SFLOAT});
  CHECK(first_failing(pixels, [](int x, int, const Floats& colour) { return colour == (x < 128 ? green : red); }) ==
        "");
}

TEST_CASE("the outcome of the stencil and depth tests picks the stencil operation", "[raster]") {
  const int seed = GENERATE(range(0, 8));
  const VkStencilOpState ops{VkStencilOp(seed),
                             VkStencilOp((seed + 3) % 8),
                             VkStencilOp((seed + 6) % 8),
                             VkCompareOp(seed),
                             0x3f,
                             seed % 3 ? 0xffU : 0x5aU,
                             0x95};
  // Column x begins with stencil value x, and the lower half with a depth that fails.
  Pass fill = stencil_pass(
      {}, {.passOp = VK_STENCIL_OP_INCREMENT_AND_WRAP, .compareOp = VK_COMPARE_OP_ALWAYS, .writeMask = 0xff},
      VK_COMPARE_OP_ALWAYS);
  for (int x = 1; x < canvas_width; ++x) append(fill.vertices, rectangle(float(x), 62, canvas_width, 66, 1, black));
  const Pixels pixels = render({fill,
                                {.vertices = rectangle(0, 64, canvas_width, canvas_height, 0.25F, black)},
                                stencil_pass(whole_canvas(0.5F, {1, 0, 0, 0}), ops, VK_COMPARE_OP_LESS),
                                stencil_to_green()},
                               {.depth_format = VK_FORMAT_D32_SFLOAT_S8_UINT});
  CAPTURE(seed);
  CHECK(first_failing(pixels, [&](int x, int y, const Floats& colour) {
          const auto stored = uint8_t(y >= 62 && y < 66 ? x : 0);
          const bool stencil_passes = passes(ops.compareOp, ops.reference & ops.compareMask, stored & ops.compareMask);
          const VkStencilOp op = !stencil_passes ? ops.failOp : y < 64 ? ops.passOp : ops.depthFailOp;
          const uint32_t result =
              (after_stencil_op(op, stored, ops.reference) & ops.writeMask) | (stored & ~ops.writeMask);
          return colour[0] == float(stencil_passes && y < 64) && colour[1] == float(result);
        }) == "");
}

TEST_CASE("blend factors, operations and the write mask follow their equations", "[raster]") {
  const Floats source{0.5F, 0.25F, 1, 0.75F};
  const Floats stored{0.125F, 0.5F, 0.25F, 0.5F};
  const Floats constant{0.25F, 0.75F, 0.5F, 0.125F};
  const auto factor = [&](int which, int index) {
    // In the order of VkBlendFactor, where each odd one is 1 minus the one before.
    const float even[] = {
        0,         source[index],   stored[index], source[3],
        stored[3], constant[index], constant[3],   index == 3 ? 1 : std::min(source[3], 1 - stored[3])};
    return which % 2 ? 1 - even[which / 2] : even[which / 2];
  };
  const int first = GENERATE(range(0, 15));
  const int second = (first + 4) % 15;
  const int op = first % 5;
  const int alpha_op = first / 3;
  const VkColorComponentFlags mask = first % 4 ? 0xf : 0xa;
  const Pass pass{.vertices = whole_canvas(0.5F, source),
                  .pipeline = {.blend = {VK_TRUE, VkBlendFactor(first), VkBlendFactor(second), VkBlendOp(op),
                                         VkBlendFactor(second), VkBlendFactor(first), VkBlendOp(alpha_op), mask},
                               .edit = [&](client::GraphicsState& state) {
                                 std::copy_n(constant.data(), 4, state.blend.blendConstants);
                               }}};
  Floats expected = stored;
  for (int index = 0; index < 4; ++index) {
    const float incoming = source[index] * factor(index < 3 ? first : second, index);
    const float kept = stored[index] * factor(index < 3 ? second : first, index);
    const float results[] = {incoming + kept, incoming - kept, kept - incoming, std::min(source[index], stored[index]),
                             std::max(source[index], stored[index])};
    if (mask >> index & 1) expected[index] = results[index < 3 ? op : alpha_op];
  }
  CAPTURE(first);
  CHECK(render({{.vertices = whole_canvas(0.5F, stored)}, pass}).at(77, 33) == expected);
}

TEST_CASE("sample shading interpolates at each sample", "[raster]") {
  const Pass pass{.vertices = {{window(0, 0), black}, {window(512, 0), {512, 0, 0, 0}}, {window(0, 512), black}},
                  .pipeline = {.fragment = shaders::each_sample_frag}};
  CHECK(first_failing(render({pass}, {.samples = VK_SAMPLE_COUNT_4_BIT}), [](int x, int, const Floats& colour) {
          return near(colour[0], x + 1.375, 0.01) && near(colour[1], x + 1.875, 0.01) &&
                 near(colour[2], x + 1.125, 0.01) && near(colour[3], x + 1.625, 0.01);
        }) == "");
}

TEST_CASE("a precise occlusion query counts the samples that pass", "[raster]") {
  const auto samples = GENERATE(VK_SAMPLE_COUNT_1_BIT, VK_SAMPLE_COUNT_4_BIT);
  const client::Api& vk = device().vk;
  const VkQueryPoolCreateInfo info{
      .sType = VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, .queryType = VK_QUERY_TYPE_OCCLUSION, .queryCount = 1};
  const auto pool = device().create(vk.CreateQueryPool, vk.DestroyQueryPool, info);
  client::run(device(), [&](client::Commands& commands) { vk.CmdResetQueryPool(commands, pool, 0, 1); });
  render({{.vertices = rectangle(0, 0, 100, 128, 0.25F, red)},
          {.vertices = rectangle(50, 10, 201, 107, 0.5F, green),
           .draw =
               [&](client::Commands& commands) {
                 vk.CmdBeginQuery(commands, pool, 0, VK_QUERY_CONTROL_PRECISE_BIT);
                 commands.draw(6);
                 vk.CmdEndQuery(commands, pool, 0);
               }}},
         {.depth_format = VK_FORMAT_D32_SFLOAT, .samples = samples});
  uint32_t count = 0;
  client::check(vk.GetQueryPoolResults(device(), pool, 0, 1, sizeof count, &count, 0, VK_QUERY_RESULT_WAIT_BIT));
  CHECK(count == 101U * 97 * samples);
}

TEST_CASE("multiview draws every instance into each view of the mask and no other layer", "[raster]") {
  const Pass pass{.vertices = rectangle(0, 0, 10, 10, 0.5F, red),
                  .pipeline = {.vertex = shaders::views_vert},
                  .draw = [](client::Commands& commands) { commands.draw(6, 2, 0, 1); }};
  CHECK(first_failing(render({pass}, {.view_mask = 0b1101}), [](int x, int row, const Floats& colour) {
          const int view = row / canvas_height;
          const int y = row % canvas_height;
          const bool covered = view != 1 && x >= 32 * view && x < 32 * view + 10 && y >= 16 && y < 48 && y % 16 < 10;
          return colour[0] == (covered ? float(view + 1) : 0);
        }) == "");
}
