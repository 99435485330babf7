// Sample counts and locations, and the order of a pixel's fragments.
#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <cmath>

#include "client/descriptors.hpp"
#include "halve_input.frag.h"
#include "icd/support/canvas.hpp"
#include "icd/support/random.hpp"
#include "interlocked.frag.h"
#include "plain.frag.h"
#include "plain.vert.h"
#include "post_depth.frag.h"
#include "sample_positions.frag.h"

using namespace support;

namespace {

using Places = std::vector<VkSampleLocationEXT>;

// The specification's table, in sixteenths.
Places standard_places(uint32_t count) {
  Places places{{9, 5}, {7, 11}, {13, 9}, {5, 3}, {3, 13}, {1, 7}, {11, 15}, {15, 1}};
  if (count == 2) places = {{12, 12}, {4, 4}};
  if (count == 4) places = {{6, 2}, {14, 6}, {2, 10}, {10, 14}};
  for (VkSampleLocationEXT& place : places) place = {place.x / 16, place.y / 16};
  return places;
}

// A right triangle with its corner at the top left. No sample lies on one of its edges.
struct Wedge {
  explicit Wedge(Random& random)
      : left(float(random.below(3000)) / 16 + 1.0F / 32),
        top(float(random.below(1000)) / 16 + 1.0F / 32),
        side(float(random.pick({9, 40, 100, 1000})) / 16 + 1.0F / 32) {}

  bool covers(float x, float y) const { return x > left && y > top && (x - left) + (y - top) < side; }
  std::vector<Vertex> vertices(const Floats& colour) const {
    return {{window(left, top), colour}, {window(left + side, top), colour}, {window(left, top + side), colour}};
  }

  float left;
  float top;
  float side;
};

constexpr VkFormat floats = VK_FORMAT_R32G32B32A32_SFLOAT;

client::GraphicsDescription plain_description(client::Spirv fragment) {
  return {.vertex = shaders::plain_vert,
          .fragment = fragment,
          .bindings = {{0, sizeof(Vertex)}},
          .attributes = {{0, 0, floats, offsetof(Vertex, position)}, {1, 0, floats, offsetof(Vertex, colour)}},
          .color_formats = {floats}};
}

}  // namespace

TEST_CASE("each sample lies where the standard or the application puts it", "[raster]") {
  need("VK_EXT_sample_locations");
  const VkSampleCountFlagBits samples = GENERATE(VK_SAMPLE_COUNT_2_BIT, VK_SAMPLE_COUNT_4_BIT, VK_SAMPLE_COUNT_8_BIT);
  const bool are_moved = GENERATE(false, true);
  Random random(samples);
  Places places = standard_places(samples);
  for (size_t n = 0; n < places.size() && are_moved; ++n)
    places[n] = n == 0 ? VkSampleLocationEXT{} : VkSampleLocationEXT{float(random.below(16)) / 16, 15.0F / 16};
  const VkPipelineSampleLocationsStateCreateInfoEXT locations{
      VK_STRUCTURE_TYPE_PIPELINE_SAMPLE_LOCATIONS_STATE_CREATE_INFO_EXT,
      nullptr,
      are_moved,
      {VK_STRUCTURE_TYPE_SAMPLE_LOCATIONS_INFO_EXT, nullptr, samples, {1, 1}, samples, places.data()}};
  std::vector<Wedge> wedges;
  Pass pass{.pipeline = {.edit = [&](client::GraphicsState& state) { state.multisample.pNext = &locations; }}};
  while (wedges.size() < 40) append(pass.vertices, wedges.emplace_back(random).vertices({1, 1, 1, 1}));
  const auto is_covered = [&](int x, int y, VkSampleLocationEXT place) {
    return std::ranges::any_of(
        wedges, [&](const Wedge& wedge) { return wedge.covers(float(x) + place.x, float(y) + place.y); });
  };
  const CanvasOptions options{.samples = samples, .device = desktop_device()};
  CHECK(first_failing(render({pass}, options), [&](int x, int y, const Floats& colour) {
          const auto count = std::ranges::count_if(places, [&](auto place) { return is_covered(x, y, place); });
          return colour[0] == float(count) / float(samples);
        }) == "");

  pass.pipeline.fragment = shaders::sample_positions_frag;
  pass.pipeline.constants = {samples - 1U, samples};
  const VkSampleLocationEXT last = places.back();
  CHECK(first_failing(render({pass}, options), [&](int x, int y, const Floats& colour) {
          return colour == (is_covered(x, y, last) ? Floats{last.x, last.y, 1, 0} : Floats{});
        }) == "");
}

TEST_CASE("with post-depth coverage the depth test comes before the sample mask", "[raster]") {
  need("VK_EXT_post_depth_coverage");
  const auto masked = [](const VkSampleMask& mask) {
    return [&mask](client::GraphicsState& state) { state.multisample.pSampleMask = &mask; };
  };
  const VkSampleMask first = 0b0001;
  const VkSampleMask three = 0b0111;
  const Pixels pixels = render(
      {{.vertices = whole_canvas(0.1F, {}), .pipeline = {.edit = masked(first)}},
       {.vertices = whole_canvas(0.5F, {}), .pipeline = {.fragment = shaders::post_depth_frag, .edit = masked(three)}},
       {.vertices = whole_canvas(0.6F, {100, 100, 100, 100})}},
      {.depth_format = VK_FORMAT_D32_SFLOAT, .samples = VK_SAMPLE_COUNT_4_BIT, .device = desktop_device()});
  // Samples 1 and 2 hold their mask. Sample 3 has only the second draw's depth, which stops the third.
  CHECK(pixels.at(7, 9)[0] == 2 * 0b0110 / 4.0F);
}

TEST_CASE("interlocked fragments of a pixel run in order, even if they share no sample", "[raster]") {
  need("VK_EXT_fragment_shader_interlock");
  const VkSampleCountFlagBits samples = GENERATE(VK_SAMPLE_COUNT_1_BIT, VK_SAMPLE_COUNT_8_BIT);
  const Places places = samples == VK_SAMPLE_COUNT_1_BIT ? Places{{0.5F, 0.5F}} : standard_places(samples);
  std::vector<uint32_t> expected(size_t{canvas_width} * canvas_height);
  const auto histories = client::Buffer::of(desktop_device(), expected);
  const client::Descriptors descriptors(desktop_device(), {client::storage_buffer(histories)});
  Random random(3);
  Pass pass{.pipeline = {.fragment = shaders::interlocked_frag, .set_layouts = {descriptors.layout()}}};
  for (uint32_t number = 1; number <= 600; ++number) {
    Wedge wedge(random);
    wedge.left = std::fmod(wedge.left, 2.0F) + 63;
    wedge.top = std::fmod(wedge.top, 2.0F);
    if (number % 50 != 0) wedge.side = 19.0F / 32;
    append(pass.vertices, wedge.vertices({float(number)}));
    for (int y = 0; y < 66; ++y) {
      for (int x = 63; x < 130; ++x) {
        uint32_t& history = expected[y * canvas_width + x];
        if (std::ranges::any_of(places, [&](auto at) { return wedge.covers(float(x) + at.x, float(y) + at.y); }))
          history = history * 31 + number;
      }
    }
  }
  pass.sets = {descriptors};
  render({pass}, {.samples = samples, .device = desktop_device()});
  CHECK(std::ranges::equal(histories.as<uint32_t>(), expected));
}

TEST_CASE("a shader reads its attachment in the order of rasterisation, without a barrier", "[raster]") {
  need("VK_EXT_rasterization_order_attachment_access");
  const client::Device& gpu = desktop_device();
  const client::Image image(gpu, {canvas_width, canvas_height, floats,
                                  VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT});
  const client::Descriptors descriptors(
      gpu, {{.type = VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, .image = {nullptr, image.view(), VK_IMAGE_LAYOUT_GENERAL}}});
  client::GraphicsDescription description = plain_description(shaders::halve_input_frag);
  description.set_layouts = {descriptors.layout()};
  description.edit = [](client::GraphicsState& state) {
    state.blend.flags = VK_PIPELINE_COLOR_BLEND_STATE_CREATE_RASTERIZATION_ORDER_ATTACHMENT_ACCESS_BIT_EXT;
  };
  const auto pipeline = client::Pipeline::graphics(gpu, description);
  Random random(5);
  std::vector<Wedge> wedges;
  std::vector<Vertex> vertices;
  while (wedges.size() < 200) append(vertices, wedges.emplace_back(random).vertices({float(vertices.size())}));
  const auto buffer = client::Buffer::of(gpu, vertices);
  client::run(gpu, [&](client::Commands& commands) {
    commands.begin_rendering({.colors = {&image}});
    commands.bind(pipeline, {descriptors});
    commands.bind_vertices(0, buffer);
    commands.draw(uint32_t(vertices.size()));
    commands.end_rendering();
  });
  CHECK(first_failing({image.read<Floats>()}, [&](int x, int y, const Floats& colour) {
          float red = 0;
          for (size_t n = 0; n < wedges.size(); ++n)
            red = wedges[n].covers(float(x) + 0.5F, float(y) + 0.5F) ? red / 2 + float(3 * n) : red;
          return colour[0] == red;
        }) == "");
}

TEST_CASE("samples that stand for a single-sampled attachment start as its pixels, and outlast a suspension",
          "[raster]") {
  need("VK_EXT_multisampled_render_to_single_sampled");
  const client::Device& gpu = desktop_device();
  constexpr VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_4_BIT;
  const client::Image image(gpu, {.width = canvas_width,
                                  .height = canvas_height,
                                  .format = floats,
                                  .flags = VK_IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT});
  std::vector<Floats> before(size_t{canvas_width} * canvas_height);
  for (size_t n = 0; n < before.size(); ++n) before[n][0] = float(n);
  image.write(std::as_bytes(std::span(before)));
  client::GraphicsDescription description = plain_description(shaders::plain_frag);
  description.constants = {uint32_t(Shade::flat)};
  description.samples = samples;
  const auto pipeline = client::Pipeline::graphics(gpu, description);
  Random random(9);
  std::vector<Wedge> wedges;
  std::vector<Vertex> vertices;
  while (wedges.size() < 60) append(vertices, wedges.emplace_back(random).vertices({-8}));
  const auto buffer = client::Buffer::of(gpu, vertices);
  const VkMultisampledRenderToSingleSampledInfoEXT implicit{
      VK_STRUCTURE_TYPE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_INFO_EXT, nullptr, VK_TRUE, samples};
  client::run(gpu, [&](client::Commands& commands) {
    // Drawing twice would cover more of an edge's pixel if its samples had been averaged in between.
    for (const VkRenderingFlags flags : {VK_RENDERING_SUSPENDING_BIT, VK_RENDERING_RESUMING_BIT}) {
      commands.begin_rendering({.colors = {&image},
                                .load = VK_ATTACHMENT_LOAD_OP_LOAD,
                                .area = {{7, 3}, {200, 100}},
                                .flags = flags,
                                .next = &implicit});
      commands.set_viewports({{0, 0, canvas_width, canvas_height, 0, 1}}, {{{7, 3}, {200, 100}}});
      commands.bind(pipeline);
      commands.bind_vertices(0, buffer);
      commands.draw(uint32_t(vertices.size()));
      commands.end_rendering();
    }
  });
  CHECK(first_failing({image.read<Floats>()}, [&](int x, int y, const Floats& colour) {
          float sum = 0;
          for (const VkSampleLocationEXT place : standard_places(samples)) {
            const auto covers = [&](const Wedge& wedge) {
              return wedge.covers(float(x) + place.x, float(y) + place.y);
            };
            sum += x >= 7 && y >= 3 && x < 207 && y < 103 && std::ranges::any_of(wedges, covers)
                       ? -8
                       : before[y * canvas_width + x][0];
          }
          return colour[0] == sum / 4;
        }) == "");
}
