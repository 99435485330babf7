#include "demo/renderer.hpp"

#include <cstddef>

#include "halo.frag.h"
#include "planet.frag.h"
#include "planet.vert.h"
#include "rock.frag.h"
#include "rock.vert.h"
#include "sky.frag.h"
#include "sky.vert.h"
#include "star.frag.h"
#include "star.vert.h"

namespace demo {
namespace {

using namespace client;

constexpr VkFormat depth_format = VK_FORMAT_D32_SFLOAT;
constexpr VkVertexInputRate per_instance = VK_VERTEX_INPUT_RATE_INSTANCE;

// The push constants of shaders/planet.glsl.
struct SphereConstants {
  Draw draw;
  float scale;
};

GraphicsDescription describe_rocks() {
  return {.vertex = shaders::rock_vert,
          .fragment = shaders::rock_frag,
          .bindings = {{.binding = 0, .stride = sizeof(MeshVertex)},
                       {.binding = 1, .stride = sizeof(Planet), .rate = per_instance, .divisor = 0},
                       {.binding = 2, .stride = sizeof(Ring), .rate = per_instance, .divisor = rocks_per_ring},
                       {.binding = 3, .stride = sizeof(Rock), .rate = per_instance, .divisor = 1}},
          .attributes = {{0, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(MeshVertex, position)},
                         {1, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(MeshVertex, normal)},
                         {2, 1, VK_FORMAT_R32G32B32A32_SFLOAT, offsetof(Planet, centre)},
                         {3, 1, VK_FORMAT_R32G32B32A32_SFLOAT, offsetof(Planet, tilt)},
                         {4, 2, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Ring, radius)},
                         {5, 2, VK_FORMAT_R8G8B8A8_UNORM, offsetof(Ring, color)},
                         {6, 3, VK_FORMAT_R32G32B32A32_SFLOAT, offsetof(Rock, angle)},
                         {7, 3, VK_FORMAT_R16G16B16A16_SNORM, offsetof(Rock, spin)},
                         {8, 3, VK_FORMAT_R8G8B8A8_UNORM, offsetof(Rock, extent)}},
          .cull = VK_CULL_MODE_BACK_BIT};
}

GraphicsDescription describe_spheres(Spirv fragment) {
  return {.vertex = shaders::planet_vert,
          .fragment = fragment,
          .bindings = {{.binding = 0, .stride = sizeof(MeshVertex)},
                       {.binding = 1, .stride = sizeof(Planet), .rate = per_instance, .divisor = 0}},
          .attributes = {{0, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(MeshVertex, position)},
                         {1, 1, VK_FORMAT_R32G32B32A32_SFLOAT, offsetof(Planet, centre)},
                         {2, 1, VK_FORMAT_R32G32B32A32_SFLOAT, offsetof(Planet, tilt)},
                         {3, 1, VK_FORMAT_R8G8B8A8_UNORM, offsetof(Planet, light_color)},
                         {4, 1, VK_FORMAT_R8G8B8A8_UNORM, offsetof(Planet, dark_color)}},
          .cull = VK_CULL_MODE_BACK_BIT};
}

GraphicsDescription describe_stars() {
  return {.vertex = shaders::star_vert,
          .fragment = shaders::star_frag,
          .bindings = {{.binding = 0, .stride = sizeof(Star), .rate = per_instance}},
          .attributes = {{0, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Star, position)},
                         {1, 0, VK_FORMAT_R8G8B8A8_UNORM, offsetof(Star, color)}},
          .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP};
}

// Light that is added to what lies behind it, and hides nothing.
GraphicsDescription glowing(GraphicsDescription description) {
  description.blend = additive_blend;
  description.edit = [](GraphicsState& state) { state.depth_stencil.depthWriteEnable = VK_FALSE; };
  return description;
}

}  // namespace

Renderer::Renderer(const Device& device, const Scene& scene, VkExtent2D extent)
    : draws_(scene.draws),
      color_(device, {extent.width, extent.height}),
      depth_(device, {extent.width, extent.height, depth_format}),
      uniforms_(Buffer::of(device, std::span(&scene.uniforms, 1))),
      rock_shape_(Buffer::of(device, scene.rock_shape)),
      rocks_(Buffer::of(device, scene.rocks)),
      rings_(Buffer::of(device, scene.rings)),
      planets_(Buffer::of(device, scene.planets)),
      stars_(Buffer::of(device, scene.stars)),
      descriptors_(device, {uniform_buffer(uniforms_)}) {
  const Mesh ball = sphere(192, 96);
  sphere_vertices_ = Buffer::of(device, ball.vertices);
  sphere_indices_ = Buffer::of(device, ball.indices);

  const auto build = [&](GraphicsDescription description) {
    description.depth_format = depth_format;
    description.depth_compare = VK_COMPARE_OP_LESS_OR_EQUAL;
    description.set_layouts = {descriptors_.layout()};
    return Pipeline::graphics(device, description);
  };
  rock_pipeline_ = build(describe_rocks());
  planet_pipeline_ = build(describe_spheres(shaders::planet_frag));
  halo_pipeline_ = build(glowing(describe_spheres(shaders::halo_frag)));
  sky_pipeline_ = build({.vertex = shaders::sky_vert, .fragment = shaders::sky_frag});
  star_pipeline_ = build(glowing(describe_stars()));
}

void Renderer::record(Commands& commands) const {
  commands.begin_rendering({.colors = {&color_}, .depth = &depth_});
  draw_rocks(commands);
  draw_spheres(commands, planet_pipeline_, 1);
  draw_sky(commands);
  draw_spheres(commands, halo_pipeline_, 1.12f);
  commands.end_rendering();
}

void Renderer::draw_rocks(Commands& commands) const {
  commands.bind(rock_pipeline_, {descriptors_});
  commands.bind_vertices(0, rock_shape_);
  commands.bind_vertices(1, planets_);
  commands.bind_vertices(2, rings_);
  commands.bind_vertices(3, rocks_);
  const auto vertices = uint32_t(rock_shape_.as<MeshVertex>().size());
  for (const Draw& draw : draws_) commands.draw(vertices, draw.rings * rocks_per_ring, 0, draw.first_instance);
}

void Renderer::draw_spheres(Commands& commands, const Pipeline& pipeline, float scale) const {
  commands.bind(pipeline, {descriptors_});
  commands.bind_vertices(0, sphere_vertices_);
  commands.bind_vertices(1, planets_);
  commands.bind_indices(sphere_indices_, VK_INDEX_TYPE_UINT32);
  for (const Draw& draw : draws_) {
    commands.push(SphereConstants{draw, scale});
    commands.draw_indexed(uint32_t(sphere_indices_.as<uint32_t>().size()), 1, 0, 0, draw.first_instance);
  }
}

void Renderer::draw_sky(Commands& commands) const {
  commands.bind(sky_pipeline_, {descriptors_});
  commands.draw(3);
  commands.bind(star_pipeline_, {descriptors_});
  commands.bind_vertices(0, stars_);
  commands.draw(4, uint32_t(stars_.as<Star>().size()));
}

}  // namespace demo
