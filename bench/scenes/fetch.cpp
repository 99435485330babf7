#include "bench/scenes/fetch.hpp"

#include "fetch.vert.h"
#include "white.frag.h"

namespace bench {
namespace {

using namespace client;

// These few land in the viewport, spread evenly through the buffer, so that the picture shows what was fetched.
constexpr uint32_t visible_triangles = 64;

VertexStreams scatter_triangles(const Device& device, const FetchOptions& options) {
  const uint32_t spacing = options.vertices / 3 / visible_triangles;
  Random random(1);
  constexpr Vec3 hiding_places[] = {{0.75f, 0, 0.5f},  {-0.75f, 0, 0.5f}, {0, 0.75f, 0.5f},
                                    {0, -0.75f, 0.5f}, {0, 0, -0.5f},     {0, 0, 1.5f}};
  const auto vertex_at = [&](uint32_t index) {
    const uint32_t triangle = index / 3;
    const uint32_t side = options.scattered ? (triangle * 0x9E3779B1 >> 8) % std::size(hiding_places) : 0;
    Vec3 centre = hiding_places[side] + Vec3{0, random.between(-0.2f, 0.2f), 0};
    if (triangle % spacing == spacing / 2) {
      const uint32_t column = triangle / spacing % 8;
      const uint32_t row = triangle / spacing / 8;
      centre = {(float(column) - 3.5f) / 16, (float(row) - 3.5f) / 16, 0.5f};
    }
    constexpr Vec3 corners[] = {{-0.02f, -0.02f, 0}, {0.02f, -0.02f, 0}, {0, 0.02f, 0}};
    return MeshVertex{centre + corners[index % 3], random.in_cube(), {random.between(0, 1), random.between(0, 1)}};
  };
  return {device, options.layout, options.vertices, vertex_at};
}

class Fetch : public Canvas {
 public:
  Fetch(const Device& device, const FetchOptions& options)
      : Canvas(device, {.extent = {256, 256}}), options_(options), vertices_(scatter_triangles(device, options)) {
    GraphicsDescription description{.vertex = shaders::fetch_vert, .fragment = shaders::white_frag};
    if (options.dynamic_input) {
      description.dynamic_states = {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT};
    } else {
      description.bindings = vertices_.bindings;
      description.attributes = vertices_.attributes;
    }
    pipeline_ = make_pipeline(description);
  }

 private:
  void draw(Commands& commands) const override {
    commands.bind(pipeline_);
    if (options_.dynamic_input) commands.set_vertex_input(vertices_.bindings, vertices_.attributes);
    vertices_.bind(commands);
    commands.push(Mat4{{Vec4{4, 0, 0, 0}, Vec4{0, 4, 0, 0}, Vec4{0, 0, 1, 0}, Vec4{0, 0, 0, 1}}});
    commands.draw(options_.vertices);
  }

  FetchOptions options_;
  VertexStreams vertices_;
  Pipeline pipeline_;
};

}  // namespace

SceneRecipe fetch(const FetchOptions& options) {
  DeviceOptions device;
  if (options.dynamic_input) device.extensions = {VK_EXT_VERTEX_INPUT_DYNAMIC_STATE_EXTENSION_NAME};
  return recipe<Fetch>(device, options);
}

}  // namespace bench
