// One draw with all of its vertex input, which the driver and a scalar model can each carry out.
#pragma once

#include <cstring>

#include "icd/support/capture.hpp"

namespace support {

using Bytes = std::vector<uint8_t>;

template <typename Element>
Bytes bytes_of(const std::vector<Element>& elements) {
  Bytes bytes(elements.size() * sizeof(Element));
  std::memcpy(bytes.data(), elements.data(), bytes.size());
  return bytes;
}

// The floats 0, 1, 2...: the one at byte 4 * n is n.
Bytes counting_floats(uint32_t count);

struct Stream {
  client::VertexBinding binding;
  // An unmapped page follows them. None means a null buffer.
  Bytes bytes;
  VkDeviceSize offset = 0;
  VkDeviceSize size = VK_WHOLE_SIZE;
};

// How the driver learns the layout.
enum class Layout { in_pipeline, dynamic_strides, dynamic_input };

struct Fetch {
  std::vector<Stream> streams;
  // {location, binding, format, offset}
  std::vector<VkVertexInputAttributeDescription> attributes;
  // Of vertices or indices.
  uint32_t count = 1;
  uint32_t first = 0;
  uint32_t instances = 1;
  uint32_t first_instance = 0;
  // None means a draw that is not indexed. An unmapped page follows them too.
  std::vector<uint32_t> indices;
  uint32_t index_bytes = 4;
  int32_t vertex_offset = 0;
  bool indirect = false;
  Layout layout = Layout::in_pipeline;
  bool robust = true;
  client::Spirv shader;
};

// The capture's window begins at `first`, or at `vertex_offset` for an indexed draw, and at `first_instance`.
Capture run(const Fetch& fetch);

// Runs the draw and says where the driver first differs from the model. Empty where they agree.
std::string difference_from_model(const Fetch& fetch);

}  // namespace support
