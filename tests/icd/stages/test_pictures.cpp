#include <sys/resource.h>

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include "copies.geom.h"
#include "flood.geom.h"
#include "icd/support/devices.hpp"
#include "icd/support/patches.hpp"
#include "primitive_id.frag.h"
#include "spread.geom.h"

namespace {

using namespace support;

constexpr Floats red{1, 0, 0, 1};

// Each point draws over the same 64x32 pixels. The blend remembers the order of the last two dozen.
Pass flood(uint32_t point_count) {
  Pass pass{.pipeline = {.geometry = shaders::flood_geom,
                         .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
                         .blend = client::additive_blend}};
  for (uint32_t n = 0; n < point_count; ++n) pass.vertices.push_back({window(40, 50), {float(n % 7), float(n), 0, 0}});
  pass.pipeline.blend.dstColorBlendFactor = VK_BLEND_FACTOR_CONSTANT_COLOR;
  pass.pipeline.edit = [](client::GraphicsState& state) {
    state.blend.blendConstants[0] = 0.5F;
    state.blend.blendConstants[2] = 1;
  };
  return pass;
}

std::string first_wrong_in_flood(const Pixels& pixels, uint32_t first_point, uint32_t point_count) {
  std::array<Floats, 32> rows{};
  for (uint32_t n = first_point; n < point_count; ++n) {
    for (size_t row = 0; row < rows.size(); ++row) {
      const auto more = float(row);
      rows[row] = {float(n % 7) + more + rows[row][0] / 2, float(n) + more, rows[row][2] + more, rows[row][3] + more};
    }
  }
  return first_failing(pixels, [&](int x, int y, const Floats& colour) {
    return colour == (x >= 40 && x < 104 && y >= 50 && y < 82 ? rows[y - 50] : Floats{});
  });
}

}  // namespace

TEST_CASE("patches that agree on their edges cover each pixel once", "[stages]") {
  const auto [across, most_level] = GENERATE(std::pair{2, 70.0F}, std::pair{8, 20.0F}, std::pair{32, 4.0F});
  Pass pass = patch_grid(across, across, most_level);
  // Bending folds some slivers over their neighbours. Such a one counts against them.
  pass.shade = Shade::signed_by_facing;
  pass.pipeline.front_face = VK_FRONT_FACE_CLOCKWISE;
  pass.pipeline.blend = client::additive_blend;
  CHECK(first_failing(render({pass}), [](int, int, const Floats& colour) { return colour[0] == 1; }) == "");
}

TEST_CASE("a lower left origin turns tessellated triangles over", "[stages]") {
  const bool is_lower_left = GENERATE(false, true);
  const VkPipelineTessellationDomainOriginStateCreateInfo origin{
      VK_STRUCTURE_TYPE_PIPELINE_TESSELLATION_DOMAIN_ORIGIN_STATE_CREATE_INFO, nullptr,
      is_lower_left ? VK_TESSELLATION_DOMAIN_ORIGIN_LOWER_LEFT : VK_TESSELLATION_DOMAIN_ORIGIN_UPPER_LEFT};
  Pass pass = patch_grid(1, 2, 8);
  pass.shade = Shade::signed_by_facing;
  pass.pipeline.front_face = VK_FRONT_FACE_CLOCKWISE;
  pass.pipeline.edit = [&](client::GraphicsState& state) { state.tessellation.pNext = &origin; };
  const float expected = is_lower_left ? -1 : 1;
  CHECK(first_failing(render({pass}), [&](int, int, const Floats& colour) { return colour[0] == expected; }) == "");
}

TEST_CASE("a fragment of a patch has the patch's PrimitiveId", "[stages]") {
  Pass pass = patch_grid(2, 16, GENERATE(3.0F, 16.0F));
  pass.pipeline.fragment = shaders::primitive_id_frag;
  CHECK(first_failing(render({pass}), [](int, int, const Floats& colour) { return colour[0] == colour[1] + 1; }) == "");
}

TEST_CASE("triangles that share their provoking vertex each have their own PrimitiveId", "[stages]") {
  // Each pixel is a quad of two triangles, of which the second covers its centre. A restart follows every row.
  Pass pass{.pipeline = {.fragment = shaders::primitive_id_frag, .primitive_restart = true}};
  std::vector<uint32_t> indices;
  for (int y = 0; y < canvas_height; ++y) {
    for (int x = 0; x < canvas_width; ++x) {
      const auto first = uint32_t(pass.vertices.size());
      for (const auto& [right, down] : {std::pair{0.0F, 0.0F}, {1.0F, 0.0F}, {1.0F, 0.5F}, {0.0F, 1.0F}})
        pass.vertices.push_back({window(float(x) + right, float(y) + down), {0, float(first), right, down}});
      indices.insert(indices.end(), {first, first + 1, first + 2, first, first + 2, first + 3});
    }
    indices.insert(indices.end(), {0, 0xFFFFFFFF});
  }
  const auto buffer = client::Buffer::of(device(), indices);
  pass.draw = [&](client::Commands& commands) {
    commands.bind_indices(buffer, VK_INDEX_TYPE_UINT32);
    commands.draw_indexed(uint32_t(indices.size()), 2);
  };
  CHECK(first_failing(render({pass}), [](int x, int y, const Floats& colour) {
          const auto quad = float(y * canvas_width + x);
          return colour == Floats{quad * 2 + 2, quad * 4, 0, 0};
        }) == "");
}

TEST_CASE("a geometry shader runs for each view", "[stages]") {
  const Pass pass{.vertices = rectangle(0, 0, 10, 10, 0.5F, red), .pipeline = {.geometry = shaders::copies_geom}};
  CHECK(first_failing(render({pass}, {.view_mask = 0b101}), [](int x, int row, const Floats& colour) {
          const int view = row / canvas_height;
          return colour[0] == (view != 1 && x >= 32 * view && x < 32 * view + 10 && row % 64 < 10 ? 1 : 0);
        }) == "");
}

TEST_CASE("each primitive of a geometry shader has its own layer, viewport and cull distance", "[stages]") {
  const auto samples = GENERATE(VK_SAMPLE_COUNT_1_BIT, VK_SAMPLE_COUNT_4_BIT);
  Pass pass{.pipeline = {.geometry = shaders::spread_geom, .viewports = 2}};
  append(pass.vertices, rectangle(0, 0, 256, 64, 0.5F, red));
  for (float x = 0; x < 256; x += 8) append(pass.vertices, rectangle(x, 64, x + 8, 68, 0.5F, {1, 0, 0, -1}));
  pass.draw = [&](client::Commands& commands) {
    commands.set_viewports({{0, 0, 128, 128, 0, 1}, {128, 32, 128, 64, 0, 1}},
                           {{{0, 0}, {256, 128}}, {{0, 0}, {202, 128}}});
    commands.draw(uint32_t(pass.vertices.size()));
  };
  const Pixels pixels = render({pass}, {.samples = samples, .layers = 2});
  CHECK(first_failing(pixels, [](int x, int row, const Floats& colour) {
          const int layer = row / canvas_height;
          const int y = x < 128 ? row % canvas_height : (row % canvas_height - 32) * 2;
          const bool is_covered = x < 202 && y >= 0 && y < (layer == 0 ? 68 : 64);
          return colour[0] == (is_covered ? float(layer * 2 + (x < 128 ? 1 : 2)) : 0);
        }) == "");
}

TEST_CASE("primitives keep their order, and that of a clear, when their jobs overflow the bins", "[stages]") {
  // Sixteen points are a job, and need 9 MB.
  Pass pass = flood(200);
  pass.draw = [](client::Commands& commands) {
    const VkClearAttachment colour{VK_IMAGE_ASPECT_COLOR_BIT};
    const VkClearRect all{{{0, 0}, {canvas_width, canvas_height}}, 0, 1};
    commands.draw(40);
    commands.vk.CmdClearAttachments(commands, 1, &colour, 1, &all);
    commands.draw(3, 1, 40);
    commands.draw(157, 1, 43);
  };
  CHECK(first_wrong_in_flood(render({pass}), 40, 200) == "");
}

TEST_CASE("a draw of a hundred million primitives holds under 300 MB", "[.flood]") {
  constexpr uint32_t point_count = 24415;
  CHECK(first_wrong_in_flood(render({flood(point_count)}), 0, point_count) == "");
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  CHECK(usage.ru_maxrss < 300'000'000 / 1024);
}
