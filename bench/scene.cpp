#include "bench/scene.hpp"

namespace bench {

using namespace client;

constexpr VkFormat depth_format = VK_FORMAT_D32_SFLOAT;

Canvas::Canvas(const Device& device, const CanvasDescription& description)
    : device_(device), description_(description) {
  const auto [width, height] = description.extent;
  color_ = Image(device, {width, height, description.format});
  if (description.samples != VK_SAMPLE_COUNT_1_BIT) {
    multisampled_ =
        Image(device, {.width = width, .height = height, .format = description.format, .samples = description.samples});
  }
  if (description.depth) {
    depth_ = Image(device, {.width = width, .height = height, .format = depth_format, .samples = description.samples});
  }
}

void Canvas::frame(Commands& commands) {
  commands.begin(VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT);
  begin_pass(commands);
  draw(commands);
  commands.end_rendering();
  commands.submit();
}

Pipeline Canvas::make_pipeline(GraphicsDescription description) const {
  if (description_.depth) description.depth_format = depth_format;
  description.color_formats = {description_.format};
  description.samples = description_.samples;
  return Pipeline::graphics(device_, description);
}

void Canvas::begin_pass(Commands& commands, const VkRect2D& area) const {
  const bool resolves = description_.samples != VK_SAMPLE_COUNT_1_BIT;
  commands.begin_rendering({.colors = {resolves ? &multisampled_ : &color_},
                            .depth = description_.depth ? &depth_ : nullptr,
                            .resolve = resolves ? &color_ : nullptr,
                            .clear_color = {{0.08f, 0.08f, 0.12f, 1}},
                            .area = area});
}

}  // namespace bench
