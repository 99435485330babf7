#include "faults/scene.hpp"

#include <algorithm>

#include "churn.comp.h"
#include "churn.frag.h"
#include "churn.geom.h"
#include "churn.tesc.h"
#include "churn.tese.h"
#include "churn.vert.h"
#include "churn_barrier.tesc.h"
#include "screen.vert.h"

namespace faults {
namespace {

constexpr uint32_t workgroup_size = 40;
constexpr VkFormat format = VK_FORMAT_R32_UINT;
// One for each corner of a patch's six triangles.
constexpr uint32_t captured_words = 18;

}  // namespace

client::DeviceOptions with_all_stages(client::DeviceOptions options) {
  options.extensions.push_back(VK_EXT_TRANSFORM_FEEDBACK_EXTENSION_NAME);
  options.features.geometryShader = options.features.tessellationShader = VK_TRUE;
  return options;
}

Scene::Scene(const client::Device& device, Kind kind, VkPipelineCache cache)
    : kind_(kind),
      results_(device, width * sizeof(uint32_t)),
      descriptors_(device, {client::storage_buffer(results_)}),
      image_(device, {.width = width, .height = width, .format = format}) {
  if (kind < Kind::vertex) {
    pipeline_ = client::Pipeline::compute(device, {shaders::churn_comp, {uint32_t(kind)}, {descriptors_.layout()}});
    return;
  }
  const client::Spirv vertex = kind == Kind::vertex ? client::Spirv(shaders::churn_vert) : shaders::screen_vert;
  client::GraphicsDescription description{
      .vertex = vertex, .fragment = shaders::churn_frag, .color_formats = {format}, .cache = cache};
  if (kind >= Kind::all_stages) {
    captured_ = client::Buffer(device, captured_words * sizeof(uint32_t), client::feedback_buffer_usage);
    description.tessellation_control =
        kind == Kind::control_with_barrier ? client::Spirv(shaders::churn_barrier_tesc) : shaders::churn_tesc;
    description.tessellation_evaluation = shaders::churn_tese;
    description.geometry = shaders::churn_geom;
    description.constants = {uint32_t(kind) - uint32_t(Kind::all_stages)};
    description.topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
    description.patch_control_points = 3;
  }
  pipeline_ = client::Pipeline::graphics(device, description);
}

void Scene::record(client::Commands& commands, Loop loop, uint32_t size) const {
  if (kind_ < Kind::vertex) {
    commands.bind(pipeline_, {descriptors_});
    commands.push(loop);
    commands.dispatch(size);
    return;
  }
  commands.begin_rendering({.colors = {&image_}});
  commands.bind(pipeline_);
  commands.push(loop);
  if (kind_ >= Kind::all_stages) {
    commands.bind_feedback(0, captured_);
    commands.begin_feedback();
  }
  constexpr uint32_t picture_vectors = width * width / 16;
  kind_ == Kind::vertex ? commands.draw(size * 15) : commands.draw(3, (size + picture_vectors - 1) / picture_vectors);
  if (kind_ >= Kind::all_stages) commands.end_feedback();
  commands.end_rendering();
  commands.barrier();
  const VkBufferImageCopy first_row{.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1},
                                    .imageExtent = {width, 1, 1}};
  commands.vk.CmdCopyImageToBuffer(commands, image_, VK_IMAGE_LAYOUT_GENERAL, results_, 1, &first_row);
}

bool Scene::is_right(Loop loop) const {
  for (uint32_t index = 0; index < (kind_ == Kind::compute ? workgroup_size : width); ++index) {
    uint32_t value = index;
    for (uint32_t round = 0; round < loop.rounds; round += loop.step) value = value * 1664525U + 1013904223U;
    if (results_.as<uint32_t>()[index] != value) return false;
  }
  for (uint32_t index = 0; kind_ == Kind::all_stages && index < captured_words; ++index) {
    if (captured_.as<uint32_t>()[index] != index % 3 + 1) return false;
  }
  return true;
}

}  // namespace faults
