#include "icd/support/canvas.hpp"

#include <bit>
#include <sstream>

#include "plain.frag.h"
#include "plain.vert.h"

namespace support {
namespace {

constexpr VkFormat float_format = VK_FORMAT_R32G32B32A32_SFLOAT;

client::Pipeline make_pipeline(const Pass& pass, const CanvasOptions& options) {
  client::GraphicsDescription description = pass.pipeline;
  if (description.vertex.empty()) description.vertex = shaders::plain_vert;
  if (description.fragment.empty()) description.fragment = shaders::plain_frag;
  description.constants.insert(description.constants.begin(), uint32_t(pass.shade));
  description.bindings = {{0, sizeof(Vertex)}};
  description.attributes = {{0, 0, float_format, offsetof(Vertex, position)},
                            {1, 0, float_format, offsetof(Vertex, colour)}};
  description.color_formats = {float_format};
  description.depth_format = options.depth_format;
  description.samples = options.samples;
  description.edit = [&](client::GraphicsState& state) {
    state.rendering.viewMask = options.view_mask;
    if (pass.pipeline.edit) pass.pipeline.edit(state);
  };
  return client::Pipeline::graphics(options.device, description);
}

std::string describe(const Floats& colour) {
  std::ostringstream text;
  text.precision(9);
  text << '(' << colour[0] << ", " << colour[1] << ", " << colour[2] << ", " << colour[3] << ')';
  return text.str();
}

}  // namespace

Floats window(float x, float y, float z, float w) {
  return {(2 * x / canvas_width - 1) * w, (2 * y / canvas_height - 1) * w, z * w, w};
}

std::vector<Vertex> rectangle(float left, float top, float right, float bottom, float z, const Floats& colour) {
  const Vertex top_right{window(right, top, z), colour};
  const Vertex bottom_left{window(left, bottom, z), colour};
  return {{window(left, top, z), colour},    bottom_left, top_right, top_right, bottom_left,
          {window(right, bottom, z), colour}};
}

std::vector<Vertex> whole_canvas(float z, const Floats& colour) {
  return rectangle(0, 0, canvas_width, canvas_height, z, colour);
}

void append(std::vector<Vertex>& vertices, const std::vector<Vertex>& more) {
  vertices.insert(vertices.end(), more.begin(), more.end());
}

Pixels render(const std::vector<Pass>& passes, const CanvasOptions& options) {
  const auto image = [&](VkFormat format, VkSampleCountFlagBits samples) {
    const auto layers = options.view_mask ? uint32_t(std::bit_width(options.view_mask)) : options.layers;
    return client::Image(options.device, {canvas_width, canvas_height, format, 0, samples, 1, layers});
  };
  const bool multisampled = options.samples != VK_SAMPLE_COUNT_1_BIT;
  const client::Image result = image(float_format, VK_SAMPLE_COUNT_1_BIT);
  const client::Image samples = multisampled ? image(float_format, options.samples) : client::Image();
  const client::Image depth = options.depth_format ? image(options.depth_format, options.samples) : client::Image();
  std::vector<client::Pipeline> pipelines;
  std::vector<client::Buffer> buffers;
  for (const Pass& pass : passes) {
    pipelines.push_back(make_pipeline(pass, options));
    buffers.push_back(client::Buffer::of(options.device, pass.vertices));
  }
  // Layers outside the view mask are not cleared by the rendering.
  if (options.view_mask) {
    result.write(std::vector<std::byte>(sizeof(Floats) * canvas_width * canvas_height * result.description().layers));
  }
  client::run(options.device, [&](client::Commands& commands) {
    commands.begin_rendering({.colors = {multisampled ? &samples : &result},
                              .depth = options.depth_format ? &depth : nullptr,
                              .resolve = multisampled ? &result : nullptr,
                              .layers = options.layers,
                              .view_mask = options.view_mask});
    for (size_t index = 0; index < passes.size(); ++index) {
      commands.bind(pipelines[index], passes[index].sets);
      commands.bind_vertices(0, buffers[index]);
      if (passes[index].draw) {
        passes[index].draw(commands);
      } else {
        commands.draw(uint32_t(passes[index].vertices.size()));
      }
    }
    commands.end_rendering();
  });
  return {result.read<Floats>()};
}

std::string first_failing(const Pixels& pixels, const std::function<bool(int x, int y, const Floats&)>& right) {
  for (size_t index = 0; index < pixels.colours.size(); ++index) {
    const int x = int(index % canvas_width);
    const int y = int(index / canvas_width);
    if (right(x, y, pixels.colours[index])) continue;
    return "pixel " + std::to_string(x) + ", " + std::to_string(y) + " is " + describe(pixels.colours[index]);
  }
  return {};
}

std::string first_difference(const Pixels& actual, const Pixels& expected) {
  const Floats* wanted = nullptr;
  const std::string failing = first_failing(actual, [&](int x, int y, const Floats& colour) {
    wanted = &expected.at(x, y);
    return colour == *wanted;
  });
  return failing.empty() ? failing : failing + ", not " + describe(*wanted);
}

}  // namespace support
