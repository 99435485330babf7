#include "bench/scenes/terrain.hpp"

#include "client/geometry.hpp"
#include "lit.frag.h"
#include "terrain.tesc.h"
#include "terrain.tese.h"
#include "terrain.vert.h"

namespace bench {
namespace {

using namespace client;

constexpr uint32_t side = 32;

std::vector<Vec2> patch_corners() {
  std::vector<Vec2> corners;
  for (uint32_t row = 0; row < side; ++row) {
    for (uint32_t column = 0; column < side; ++column) {
      const float x = float(column) - side / 2.f, z = float(row) - side / 2.f;
      corners.insert(corners.end(), {{x, z}, {x + 1, z}, {x, z + 1}, {x + 1, z + 1}});
    }
  }
  return corners;
}

class Terrain : public Canvas {
 public:
  explicit Terrain(const Device& device)
      : Canvas(device, {.depth = true}),
        corners_(Buffer::of(device, patch_corners())),
        pipeline_(make_pipeline({.vertex = shaders::terrain_vert,
                                 .tessellation_control = shaders::terrain_tesc,
                                 .tessellation_evaluation = shaders::terrain_tese,
                                 .fragment = shaders::lit_frag,
                                 .bindings = {{0, sizeof(Vec2)}},
                                 .attributes = {{0, 0, VK_FORMAT_R32G32_SFLOAT, 0}},
                                 .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST,
                                 .patch_control_points = 4,
                                 .cull = VK_CULL_MODE_BACK_BIT})) {}

 private:
  void draw(Commands& commands) const override {
    constexpr Vec3 eye{0, 21, 27};
    const struct {
      Mat4 camera;
      Vec3 eye;
    } constants{perspective(0.75f, 16.f / 9, 1, 100) * look_at(eye, {0, 0, 3}), eye};
    commands.bind(pipeline_);
    commands.bind_vertices(0, corners_);
    commands.push(constants);
    // A draw for each row, the nearest first. lavapipe garbles a draw whose patches make over 65,536 vertices.
    for (uint32_t row = side; row-- > 0;) commands.draw(4 * side, 1, 4 * side * row);
  }

  Buffer corners_;
  Pipeline pipeline_;
};

}  // namespace

SceneRecipe terrain() { return recipe<Terrain>({.features = {.tessellationShader = VK_TRUE}}); }

}  // namespace bench
