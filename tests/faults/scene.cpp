#include "faults/scene.hpp"

#include <algorithm>

#include "churn.comp.h"
#include "churn.frag.h"
#include "churn.vert.h"
#include "screen.vert.h"

namespace faults {
namespace {

constexpr uint32_t workgroup_size = 40;
constexpr VkFormat format = VK_FORMAT_R32_UINT;

}  // namespace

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
  pipeline_ = client::Pipeline::graphics(
      device, {.vertex = vertex, .fragment = shaders::churn_frag, .color_formats = {format}, .cache = cache});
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
  constexpr uint32_t picture_vectors = width * width / 16;
  kind_ == Kind::vertex ? commands.draw(size * 15) : commands.draw(3, (size + picture_vectors - 1) / picture_vectors);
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
  return true;
}

}  // namespace faults
