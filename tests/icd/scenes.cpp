// Renders varied scenes and prints a hash of the bytes of each, for test_same_bytes.py.
// Random numbers are drawn only in statements and braces, where C++ fixes their order.
#include <algorithm>
#include <cstdio>
#include <spirv/unified1/spirv.hpp11>

#include "arithmetic.comp.h"
#include "arithmetic.frag.h"
#include "client/descriptors.hpp"
#include "icd/support/canvas.hpp"
#include "icd/support/devices.hpp"
#include "icd/support/feedback.hpp"
#include "icd/support/hashing.hpp"
#include "icd/support/random.hpp"
#include "neighbours.frag.h"
#include "shards.geom.h"
#include "sprites.frag.h"
#include "sprites.vert.h"
#include "waves.tesc.h"
#include "waves.tese.h"

using namespace support;

namespace {

void print_scene(const std::string& name, std::span<const std::byte> bytes) {
  if (bytes.empty() || std::equal(bytes.begin() + 1, bytes.end(), bytes.begin())) {
    throw std::runtime_error(name + " is blank");
  }
  print_hash(name, bytes);
}

void print_scene(const std::string& name, const Pixels& pixels) {
  print_scene(name, std::as_bytes(std::span(pixels.colours)));
}

Floats random_floats(Random& random, float lowest, float highest) {
  return {random.real(lowest, highest), random.real(lowest, highest), random.real(lowest, highest),
          random.real(lowest, highest)};
}

// Triples of all sizes, some of which cross the planes of the view volume or pass behind the eye.
std::vector<Vertex> soup(uint32_t triples) {
  Random random(triples);
  std::vector<Vertex> vertices;
  for (uint32_t triple = 0; triple < triples; ++triple) {
    const float size = triple % 150 == 0 ? 3 : random.pick({0.01F, 0.02F, 0.05F, 0.2F});
    const Floats centre{random.real(-2, 2), random.real(-2, 2), random.real(0, 1.6F), random.real(1, 2)};
    for (int corner = 0; corner < 3; ++corner) {
      Vertex vertex{random_floats(random, -size, size), random_floats(random, 0, 1)};
      for (int index = 0; index < 4; ++index) vertex.position[index] += centre[index];
      vertices.push_back(vertex);
    }
  }
  return vertices;
}

void primitives() {
  const Pass blended{soup(9000), Shade::smooth, {.blend = client::alpha_blend}};
  print_scene("blended_triangles", render({blended}));
  print_scene("depth_16", render({blended}, {.depth_format = VK_FORMAT_D16_UNORM}));
  print_scene("multisampled", render({blended}, {VK_FORMAT_D32_SFLOAT, VK_SAMPLE_COUNT_4_BIT}));
  print_scene("frag_coord", render({{soup(2000), Shade::frag_coord, {.cull = VK_CULL_MODE_BACK_BIT}}}));
  print_scene("derivatives", render({{soup(2001), Shade::derivatives}}));
  print_scene("arithmetic", render({{.vertices = soup(900), .pipeline = {.fragment = shaders::arithmetic_frag}}}));
  // Enough to fill the bins several times, at places that differ with the number of threads.
  print_scene("subgroups", render({{.vertices = soup(60000), .pipeline = {.fragment = shaders::neighbours_frag}}}));

  const auto widen = [](client::GraphicsState& state) { state.rasterization.lineWidth = 1.75F; };
  print_scene("lines",
              render({{soup(200),
                       Shade::no_perspective,
                       {.topology = VK_PRIMITIVE_TOPOLOGY_LINE_STRIP, .blend = client::alpha_blend, .edit = widen}}}));
  std::vector<Vertex> points = soup(1000);
  for (Vertex& point : points) point.colour[3] *= 9;
  print_scene("points", render({{points, Shade::point_coord, {.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST}}}));
}

// The picture, and what transform feedback captures while it is drawn.
void draw_and_capture(const std::string& name, Pass pass) {
  const client::Buffer buffer = feedback_buffer(size_t{1} << 19);
  pass.pipeline.blend = client::alpha_blend;
  pass.draw = [&](client::Commands& commands) {
    commands.bind_feedback(0, buffer);
    commands.begin_feedback();
    commands.draw(uint32_t(pass.vertices.size()));
    commands.end_feedback();
  };
  print_scene(name, render({pass}));
  print_scene(name + "_captured", buffer.as<const std::byte>());
}

std::vector<uint32_t> waves_with(spv::ExecutionMode domain, spv::ExecutionMode spacing) {
  constexpr size_t header_words = 5;
  std::vector<uint32_t> words(std::begin(shaders::waves_tese), std::end(shaders::waves_tese));
  for (size_t at = header_words; at < words.size(); at += words[at] >> spv::WordCountShift) {
    if (spv::Op(words[at] & spv::OpCodeMask) != spv::Op::OpExecutionMode) continue;
    uint32_t& mode = words[at + 2];
    if (spv::ExecutionMode(mode) == spv::ExecutionMode::Triangles) mode = uint32_t(domain);
    if (spv::ExecutionMode(mode) == spv::ExecutionMode::SpacingEqual) mode = uint32_t(spacing);
  }
  return words;
}

void later_stages() {
  using enum spv::ExecutionMode;
  using Named = std::pair<std::string, spv::ExecutionMode>;
  for (const Named& domain : {Named{"triangles", Triangles}, {"quads", Quads}, {"isolines", Isolines}}) {
    for (const Named& spacing :
         {Named{"equal", SpacingEqual}, {"even", SpacingFractionalEven}, {"odd", SpacingFractionalOdd}}) {
      const std::vector<uint32_t> evaluation = waves_with(domain.second, spacing.second);
      draw_and_capture("tessellated_" + domain.first + "_" + spacing.first,
                       {soup(140),
                        Shade::smooth,
                        {.tessellation_control = shaders::waves_tesc,
                         .tessellation_evaluation = evaluation,
                         .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST,
                         .patch_control_points = 3}});
    }
  }
  draw_and_capture("geometry", {soup(5000), Shade::smooth, {.geometry = shaders::shards_geom}});
}

client::Image noise_texture(VkFormat format) {
  Random random(format);
  client::Image image(device(),
                      {.width = 64, .height = 32, .format = format, .usage = VK_IMAGE_USAGE_SAMPLED_BIT, .levels = 6});
  for (uint32_t level = 0; level < 6; ++level) {
    const std::vector<uint8_t> texels =
        random.bytes(size_t(4) * image.extent(level).width * image.extent(level).height);
    image.write(std::as_bytes(std::span(texels)), level);
  }
  return image;
}

struct SpriteScene {
  const char* name;
  VkFormat target;
  size_t texel_bytes;
  VkFormat texture;
  VkFilter filter;
};

// Instanced, textured quads from packed attributes with divisors, in an image whose size is no multiple of a tile.
void sprites(const SpriteScene& scene) {
  constexpr uint32_t instances = 5000;
  constexpr auto per_instance = VK_VERTEX_INPUT_RATE_INSTANCE;
  const auto attributes = client::Buffer::of(device(), Random(scene.target).bytes(size_t(8) * (instances + 3)));
  const client::Image texture = noise_texture(scene.texture);
  const auto sampler = client::make_sampler(device(), scene.filter);
  const client::Descriptors descriptors(device(), {client::sampled_image(texture.view(), sampler)});
  const client::Image target(device(), {301, 173, scene.target});
  const auto pipeline = client::Pipeline::graphics(
      device(), {.vertex = shaders::sprites_vert,
                 .fragment = shaders::sprites_frag,
                 .bindings = {{0, 8, per_instance}, {1, 4, per_instance, 3}, {2, 4, per_instance, 7}},
                 .attributes = {{0, 0, VK_FORMAT_R16G16B16A16_SNORM, 0},
                                {1, 1, VK_FORMAT_A2B10G10R10_SNORM_PACK32, 0},
                                {2, 2, VK_FORMAT_B8G8R8A8_UNORM, 0}},
                 .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
                 .color_formats = {scene.target},
                 .blend = client::alpha_blend,
                 .set_layouts = {descriptors.layout()}});
  client::run(device(), [&](client::Commands& commands) {
    commands.begin_rendering({.colors = {&target}, .clear_color = {{0.1F, 0.2F, 0.3F, 1}}});
    commands.bind(pipeline, {descriptors});
    for (uint32_t binding = 0; binding < 3; ++binding) commands.bind_vertices(binding, attributes);
    commands.draw(4, instances, 0, 3);
    commands.end_rendering();
  });
  print_scene(scene.name, target.read_back(scene.texel_bytes).as<const std::byte>());
}

constexpr SpriteScene sprite_scenes[] = {
    {"sprites_rgba8", VK_FORMAT_R8G8B8A8_UNORM, 4, VK_FORMAT_R8G8B8A8_UNORM, VK_FILTER_LINEAR},
    {"sprites_srgb", VK_FORMAT_B8G8R8A8_SRGB, 4, VK_FORMAT_R8G8B8A8_SRGB, VK_FILTER_LINEAR},
    {"sprites_565", VK_FORMAT_R5G6B5_UNORM_PACK16, 2, VK_FORMAT_R8G8B8A8_UNORM, VK_FILTER_NEAREST},
    {"sprites_half", VK_FORMAT_R16G16B16A16_SFLOAT, 8, VK_FORMAT_A2B10G10R10_UNORM_PACK32, VK_FILTER_LINEAR},
};

void blit() {
  const client::Image source = noise_texture(VK_FORMAT_R8G8B8A8_SRGB);
  const client::Image target(device(), {151, 23, VK_FORMAT_R16G16B16A16_SFLOAT});
  const VkImageSubresourceLayers layer{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
  const VkImageBlit region{layer, {{64, 1, 0}, {3, 32, 1}}, layer, {{0, 0, 0}, {151, 23, 1}}};
  client::run(device(), [&](client::Commands& commands) {
    commands.vk.CmdBlitImage(commands, source, VK_IMAGE_LAYOUT_GENERAL, target, VK_IMAGE_LAYOUT_GENERAL, 1, &region,
                             VK_FILTER_LINEAR);
  });
  print_scene("blit", target.read_back(8).as<const std::byte>());
}

void compute() {
  constexpr uint32_t groups = 240;
  Random random(groups);
  std::vector<Floats> values(size_t(40) * groups);
  for (Floats& value : values) value = random_floats(random, 0, 1);
  const auto buffer = client::Buffer::of(device(), values);
  const client::Descriptors descriptors(device(), {client::storage_buffer(buffer)});
  const auto pipeline = client::Pipeline::compute(device(), {shaders::arithmetic_comp, {}, {descriptors.layout()}});
  client::run(device(), [&](client::Commands& commands) {
    commands.bind(pipeline, {descriptors});
    commands.dispatch(groups);
  });
  print_scene("compute", buffer.as<const std::byte>());
}

}  // namespace

int main() try {
  primitives();
  for (const SpriteScene& scene : sprite_scenes) sprites(scene);
  blit();
  compute();
  later_stages();
} catch (const std::exception& error) {
  std::fprintf(stderr, "scenes: %s\n", error.what());
  return 1;
}
