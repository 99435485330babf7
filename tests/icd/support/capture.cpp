#include "icd/support/capture.hpp"

#include <bit>

#include "capture.vert.h"

namespace support {

Floats Invocation::floats(uint32_t location) const { return std::bit_cast<Floats>(inputs[location]); }

// The last slot takes the invocations that have none of their own.
Capture::Capture(const client::Device& device, const Window& window)
    : device_(&device),
      window_(window),
      invocations_(device, (VkDeviceSize(window.vertices) * window.instances + 1) * sizeof(Invocation)) {}

void Capture::run(client::GraphicsDescription description, const std::function<void(client::Commands&)>& draw) {
  const client::Descriptors descriptors(*device_, {client::storage_buffer(invocations_)});
  if (description.vertex.empty()) description.vertex = shaders::capture_vert;
  description.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
  description.color_formats = {};
  description.set_layouts = {descriptors.layout()};
  const auto pipeline = client::Pipeline::graphics(*device_, description);
  client::run(*device_, [&](client::Commands& commands) {
    commands.begin_rendering({});
    commands.bind(pipeline, {descriptors});
    commands.push(window_);
    draw(commands);
    commands.end_rendering();
  });
  if (invocations_.as<Invocation>().back().ran) {
    throw std::runtime_error("the shader ran with a VertexIndex or InstanceIndex that the draw does not have");
  }
}

const Invocation& Capture::at(uint32_t vertex, uint32_t instance) const {
  if (vertex >= window_.vertices || instance >= window_.instances) throw std::logic_error("outside the window");
  return invocations_.as<Invocation>()[instance * window_.vertices + vertex];
}

}  // namespace support
