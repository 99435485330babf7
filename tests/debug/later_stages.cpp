// Two passes for the trace and the dumps: a geometry shader draws into layers, and then a patch is tessellated.
#include <cstdio>

#include "client/commands.hpp"
#include "client/descriptors.hpp"
#include "halves.geom.h"
#include "moved.tesc.h"
#include "moved.tese.h"
#include "plain.frag.h"
#include "plain.vert.h"

using namespace client;

int main() try {
  const Device gpu({.features = {.geometryShader = VK_TRUE, .tessellationShader = VK_TRUE}});
  // The vertex shader's positions lie outside the view volume, and the control shader moves them into it.
  const Buffer vertices = Buffer::of(gpu, std::vector<float>{7.5, -0.5, 0, 1, 8.5, -0.5, 0, 1, 8, 0.5, 0, 1});
  const Buffer offsets = Buffer::of(gpu, std::vector<float>{-8, 0, 0, 0, 0, 0, 0, 0});
  const Descriptors set(gpu, {storage_buffer(offsets)});
  const Image target(gpu, {.width = 4, .height = 1, .layers = 3});
  const GraphicsDescription plain{.vertex = shaders::plain_vert,
                                  .fragment = shaders::plain_frag,
                                  .bindings = {{0, 16}},
                                  .attributes = {{0, 0, VK_FORMAT_R32G32B32A32_SFLOAT}},
                                  .set_layouts = {set.layout()}};
  const auto draw = [&](const GraphicsDescription& description, uint32_t count, uint32_t layers) {
    const Pipeline pipeline = Pipeline::graphics(gpu, description);
    run(gpu, [&](Commands& commands) {
      commands.begin_rendering({.colors = {&target}, .layers = layers});
      commands.bind(pipeline, {set});
      commands.bind_vertices(0, vertices);
      commands.draw(count);
      commands.end_rendering();
    });
  };
  GraphicsDescription layered = plain;
  layered.geometry = shaders::halves_geom;
  layered.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  draw(layered, 1, 3);
  GraphicsDescription tessellated = plain;
  tessellated.tessellation_control = shaders::moved_tesc;
  tessellated.tessellation_evaluation = shaders::moved_tese;
  tessellated.topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
  tessellated.patch_control_points = 3;
  draw(tessellated, 3, 1);
} catch (const std::exception& error) {
  std::fprintf(stderr, "later_stages: %s\n", error.what());
  return 1;
}
