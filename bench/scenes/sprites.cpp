#include "bench/scenes/sprites.hpp"

#include <cmath>

#include "billboard.geom.h"
#include "billboard.vert.h"
#include "client/geometry.hpp"
#include "color.frag.h"
#include "sprite.vert.h"
#include "sprite_point.vert.h"

namespace bench {
namespace {

using namespace client;

constexpr uint32_t first_instance = 5;
constexpr uint16_t quad_indices[] = {0, 1, 2, 2, 1, 3};

// In pixels.
struct Placement {
  Vec2 centre;
  Vec2 scale;
};

// Every corner lies on the coarsest subpixel grid that Vulkan allows, so all drivers cover the same pixels.
float snap(float pixels, float steps) { return std::round(pixels * steps) / steps; }

std::vector<Vec2> make_shape(uint32_t vertices) {
  if (vertices == 1) return {{0, 0}};
  if (vertices == 4) return {{-1, -1}, {1, -1}, {-1, 1}, {1, 1}};
  // A spiral band, 3 pixels wide with turns 4 apart, whose triangles are as large as a quad's at every length.
  std::vector<Vec2> shape;
  for (uint32_t vertex = 0; vertex < vertices; ++vertex) {
    const float middle = std::sqrt(64 + 6 * float(vertex) / pi);
    const float radius = middle + (vertex % 2 ? 1.5f : -1.5f);
    const float angle = middle * pi / 2;
    shape.push_back({snap(radius * std::cos(angle), 16), snap(radius * std::sin(angle), 16)});
  }
  return shape;
}

std::vector<Placement> make_placements(const SpriteOptions& options) {
  Random random(2);
  std::vector<Placement> placements(first_instance + options.instances);
  for (auto& [centre, scale] : placements) {
    centre = {snap(random.between(0, full_hd.width), 16), snap(random.between(0, full_hd.height), 16)};
    scale = {1, 1};
    if (options.vertices == 4) scale = {snap(random.between(1.2f, 1.8f), 16), snap(random.between(1.2f, 1.8f), 16)};
    // Which pixel a point on a pixel's border covers is left to the driver.
    if (options.vertices == 1) centre = {std::floor(centre[0]) + 0.5f, std::floor(centre[1]) + 0.5f};
  }
  return placements;
}

std::vector<uint32_t> make_colors(uint32_t count) {
  Random random(3);
  std::vector<uint32_t> colors(count);
  for (uint32_t& color : colors) color = random.bits() | 0x40000000;
  return colors;
}

class Sprites : public Canvas {
 public:
  Sprites(const Device& device, const SpriteOptions& options)
      : Canvas(device, {.samples = options.samples}),
        options_(options),
        shape_(Buffer::of(device, make_shape(options.vertices))),
        placements_(Buffer::of(device, make_placements(options))),
        colors_(Buffer::of(device, make_colors(first_instance + options.instances))),
        indices_(Buffer::of(device, quad_indices)),
        arguments_(Buffer::of(device, std::array{options.vertices, options.instances, 0u, first_instance})),
        bindings_{{0, sizeof(Vec2)},
                  {1, sizeof(Placement), VK_VERTEX_INPUT_RATE_INSTANCE},
                  {2, sizeof(uint32_t), VK_VERTEX_INPUT_RATE_INSTANCE, options.color_divisor}} {
    GraphicsDescription description{.vertex = shaders::sprite_vert,
                                    .fragment = shaders::color_frag,
                                    .topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP,
                                    .blend = alpha_blend};
    if (options.indexed) description.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
    if (options.vertices == 1) {
      description.vertex = shaders::sprite_point_vert;
      description.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    }
    if (options.dynamic_input) {
      description.dynamic_states = {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT};
    } else {
      description.bindings = bindings_;
      description.attributes = attributes_;
    }
    pipeline_ = make_pipeline(description);
  }

 private:
  void draw(Commands& commands) const override {
    commands.bind(pipeline_);
    if (options_.dynamic_input) commands.set_vertex_input(bindings_, attributes_);
    commands.bind_vertices(0, shape_);
    commands.bind_vertices(1, placements_);
    commands.bind_vertices(2, colors_);
    commands.push(Vec2{2.f / full_hd.width, 2.f / full_hd.height});
    if (options_.indirect) {
      commands.vk.CmdDrawIndirect(commands, arguments_, 0, 1, 0);
    } else if (options_.indexed) {
      commands.bind_indices(indices_, VK_INDEX_TYPE_UINT16);
      commands.draw_indexed(std::size(quad_indices), options_.instances, 0, 0, first_instance);
    } else {
      commands.draw(options_.vertices, options_.instances, 0, first_instance);
    }
  }

  SpriteOptions options_;
  Buffer shape_, placements_, colors_, indices_, arguments_;
  std::vector<VertexBinding> bindings_;
  std::vector<VkVertexInputAttributeDescription> attributes_{{0, 0, VK_FORMAT_R32G32_SFLOAT, 0},
                                                             {1, 1, VK_FORMAT_R32G32B32A32_SFLOAT, 0},
                                                             {2, 2, VK_FORMAT_R8G8B8A8_UNORM, 0}};
  Pipeline pipeline_;
};

class Billboards : public Canvas {
 public:
  Billboards(const Device& device, const SpriteOptions& options)
      : Canvas(device, {}),
        points_(options.instances),
        placements_(Buffer::of(device, make_placements(options))),
        colors_(Buffer::of(device, make_colors(first_instance + points_))),
        pipeline_(make_pipeline(
            {.vertex = shaders::billboard_vert,
             .geometry = shaders::billboard_geom,
             .fragment = shaders::color_frag,
             .bindings = {{0, sizeof(Placement)}, {1, sizeof(uint32_t)}},
             .attributes = {{0, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 0}, {1, 1, VK_FORMAT_R8G8B8A8_UNORM, 0}},
             .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
             .blend = alpha_blend})) {}

 private:
  void draw(Commands& commands) const override {
    commands.bind(pipeline_);
    commands.bind_vertices(0, placements_);
    commands.bind_vertices(1, colors_);
    commands.push(Vec2{2.f / full_hd.width, 2.f / full_hd.height});
    commands.draw(points_, 1, first_instance);
  }

  uint32_t points_;
  Buffer placements_, colors_;
  Pipeline pipeline_;
};

}  // namespace

SceneRecipe sprites(const SpriteOptions& options) {
  DeviceOptions device{.divisor = options.color_divisor != 1,
                       .features = {.drawIndirectFirstInstance = options.indirect}};
  if (options.dynamic_input) device.extensions = {VK_EXT_VERTEX_INPUT_DYNAMIC_STATE_EXTENSION_NAME};
  return recipe<Sprites>(device, options);
}

SceneRecipe billboards() { return recipe<Billboards>({.features = {.geometryShader = VK_TRUE}}, SpriteOptions{}); }

}  // namespace bench
