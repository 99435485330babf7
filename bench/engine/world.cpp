#include "bench/engine/world.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "object.vert.h"
#include "shadow.vert.h"

namespace bench {
namespace {

using namespace client;

constexpr uint32_t object_columns = 20;
constexpr uint32_t object_rows = 15;
constexpr float object_spacing = 1.7f;
constexpr uint32_t shadow_map_side = 2048;

struct PointLight {
  Vec3 position;
  float range;
  Vec4 color;
};

// The uniform block of shaders/engine/frame.glsl.
struct FrameUniforms {
  Mat4 view, projection, view_projection, sun_view_projection;
  Vec4 eye, to_sun, sun_color;
  std::array<PointLight, 31> point_lights;
  uint32_t point_light_count;
};

Mat4 sun_view_projection(Vec3 to_sun) {
  constexpr float half_side = 24, depth = 60;
  const Mat4 orthographic{
      {Vec4{1 / half_side, 0, 0, 0}, Vec4{0, -1 / half_side, 0, 0}, Vec4{0, 0, -1 / depth, 0}, Vec4{0, 0, 0, 1}}};
  return orthographic * look_at(to_sun * (depth / 2), {});
}

FrameUniforms frame_uniforms(uint32_t lights) {
  const Vec3 eye{2, 10, 18};
  const Vec3 to_sun = normalize({-0.6f, 0.7f, 0.3f});
  FrameUniforms uniforms{.view = look_at(eye, {0, 0, 3}),
                         .projection = perspective(0.75f, float(frame_extent.width) / frame_extent.height, 1, 100),
                         .sun_view_projection = sun_view_projection(to_sun),
                         .eye = extend(eye, 1),
                         .to_sun = extend(to_sun, 0),
                         .sun_color = {2.2f, 2, 1.7f},
                         .point_light_count = lights - 1};
  uniforms.view_projection = uniforms.projection * uniforms.view;
  // The fewer the lights, the farther each reaches.
  const float range = 50 / std::sqrt(float(lights));
  Random random(31);
  for (uint32_t light = 0; light < uniforms.point_light_count; ++light) {
    const Vec3 position{random.between(-13, 13), random.between(2.2f, 3.5f), random.between(-10, 11)};
    const Vec3 color = normalize(random.in_cube() + Vec3{1.1f, 1.1f, 1.1f});
    uniforms.point_lights.at(light) = {position, range, extend(color * (2 * range), 0)};
  }
  return uniforms;
}

GraphicsDescription describe_shadow_pipeline(VkDescriptorSetLayout frame_layout) {
  GraphicsDescription description{.vertex = shaders::shadow_vert,
                                  .cull = VK_CULL_MODE_BACK_BIT,
                                  .color_formats = {},
                                  .depth_format = scene_depth_format,
                                  .set_layouts = {frame_layout}};
  description.edit = [](GraphicsState& state) {
    state.rasterization.rasterizerDiscardEnable = VK_FALSE;
    state.rasterization.depthBiasEnable = VK_TRUE;
    state.rasterization.depthBiasConstantFactor = 4;
    state.rasterization.depthBiasSlopeFactor = 3;
  };
  Shapes::describe_vertices(description, 1);
  return description;
}

}  // namespace

World::World(const Device& device, Maps maps, uint32_t lights)
    : shapes_(device),
      objects_(place_objects()),
      map_sampler_(make_sampler(device)),
      shadow_sampler_(attachment_sampler(device, VK_FILTER_LINEAR, VK_COMPARE_OP_LESS_OR_EQUAL)),
      shadow_map_(sampled_attachment(device, scene_depth_format, {shadow_map_side, shadow_map_side})),
      uniforms_(Buffer::of(device, std::array{frame_uniforms(lights)})),
      frame_set_(device, {uniform_buffer(uniforms_), sampled_image(shadow_map_.view(), shadow_sampler_)}),
      shadow_pipeline_(device, describe_shadow_pipeline(frame_set_.layout())) {
  for (uint32_t number = 0; number < material_count; ++number) {
    materials_.emplace_back(device, number, maps, map_sampler_);
  }
}

std::vector<World::Object> World::place_objects() {
  Random random(30);
  std::vector<Object> objects;
  for (uint32_t place = 0; place < object_columns * object_rows; ++place) {
    const uint32_t column = place % object_columns, row = place / object_columns;
    const float size = random.between(0.45f, 0.8f);
    const Vec3 position{(float(column) - (object_columns - 1) / 2.f) * object_spacing + random.between(-0.2f, 0.2f),
                        size, ((object_rows - 1) / 2.f - float(row)) * object_spacing + random.between(-0.2f, 0.2f)};
    objects.push_back({1 + random.bits() % (Shapes::count - 1),
                       1 + random.bits() % (material_count - 1),
                       {placement(position, random.between(0, 2 * pi), size),
                        extend(Vec3{0.85f, 0.85f, 0.85f} + random.in_cube() * 0.15f, 1)}});
  }
  // By material, and then from front to back. The floor is behind everything, so it comes last.
  std::ranges::sort(objects, {}, [](const Object& object) {
    const auto [x, y, z, w] = object.constants.model.columns[3];
    return std::tuple(object.material, -z, x);
  });
  objects.push_back({Shapes::floor, 0, {placement({}, 0, 1), {1, 1, 1, 1}}});
  return objects;
}

GraphicsDescription World::describe_objects(GraphicsDescription description) const {
  description.vertex = shaders::object_vert;
  description.cull = VK_CULL_MODE_BACK_BIT;
  description.depth_format = scene_depth_format;
  description.set_layouts = {frame_set_.layout(), materials_[0].descriptors.layout()};
  Shapes::describe_vertices(description, 4);
  return description;
}

void World::record_shadow_map(Commands& commands) {
  commands.begin_rendering({.depth = &shadow_map_});
  commands.bind(shadow_pipeline_.get(), {frame_set_});
  shapes_.bind(commands);
  for (const Object& object : objects_) {
    if (object.shape == Shapes::floor) continue;
    commands.push(object.constants);
    shapes_.draw(commands, object.shape);
  }
  commands.end_rendering();
  commands.barrier();
}

void World::draw_objects(Commands& commands, const Pipeline& pipeline) const {
  commands.bind(pipeline, {frame_set_});
  shapes_.bind(commands);
  VkDescriptorSet bound = VK_NULL_HANDLE;
  for (const Object& object : objects_) {
    const VkDescriptorSet material = materials_[object.material].descriptors;
    if (std::exchange(bound, material) != material) {
      commands.vk.CmdBindDescriptorSets(commands, pipeline.bind_point(), pipeline.layout(), 1, 1, &material, 0,
                                        nullptr);
    }
    commands.push(object.constants);
    shapes_.draw(commands, object.shape);
  }
}

}  // namespace bench
