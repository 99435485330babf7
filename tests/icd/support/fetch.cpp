#include "icd/support/fetch.hpp"

#include <algorithm>
#include <optional>
#include <sstream>

#include "icd/support/devices.hpp"
#include "icd/support/guarded_buffer.hpp"

namespace support {
namespace {

// For each position in the window, whether the draw has that vertex. An index beyond the buffer is 0.
std::vector<bool> drawn_vertices(const Fetch& fetch) {
  std::vector<bool> drawn(fetch.indices.empty() ? fetch.count : 1, fetch.indices.empty());
  if (fetch.indices.empty()) return drawn;
  for (uint64_t position = fetch.first; position < uint64_t(fetch.first) + fetch.count; ++position) {
    const uint32_t index = position < fetch.indices.size() ? fetch.indices[position] : 0;
    if (index >= drawn.size()) drawn.resize(index + 1);
    drawn[index] = true;
  }
  return drawn;
}

uint32_t base_vertex(const Fetch& fetch) { return fetch.indices.empty() ? fetch.first : fetch.vertex_offset; }

Bytes index_bytes(const Fetch& fetch) {
  Bytes bytes;
  for (const uint32_t index : fetch.indices) {
    for (uint32_t byte = 0; byte < fetch.index_bytes; ++byte) bytes.push_back(uint8_t(index >> 8 * byte));
  }
  return bytes;
}

void bind_stream(client::Commands& commands, const Stream& stream, const std::optional<GuardedBuffer>& guarded,
                 Layout layout) {
  const VkBuffer buffer = guarded ? VkBuffer(*guarded) : VK_NULL_HANDLE;
  const VkDeviceSize offset = guarded ? guarded->offset() + stream.offset : 0;
  const VkDeviceSize stride = stream.binding.stride;
  if (layout != Layout::dynamic_strides && stream.size == VK_WHOLE_SIZE) {
    commands.bind_vertices(stream.binding.binding, buffer, offset);
  } else {
    commands.vk.CmdBindVertexBuffers2(commands, stream.binding.binding, 1, &buffer, &offset, &stream.size,
                                      layout == Layout::dynamic_strides ? &stride : nullptr);
  }
}

void draw(client::Commands& commands, const Fetch& fetch, const client::Buffer& arguments) {
  if (fetch.indices.empty()) {
    arguments.as<VkDrawIndirectCommand>()[0] = {fetch.count, fetch.instances, fetch.first, fetch.first_instance};
    if (fetch.indirect) return commands.vk.CmdDrawIndirect(commands, arguments, 0, 1, 0);
    return commands.draw(fetch.count, fetch.instances, fetch.first, fetch.first_instance);
  }
  arguments.as<VkDrawIndexedIndirectCommand>()[0] = {fetch.count, fetch.instances, fetch.first, fetch.vertex_offset,
                                                     fetch.first_instance};
  if (fetch.indirect) return commands.vk.CmdDrawIndexedIndirect(commands, arguments, 0, 1, 0);
  commands.draw_indexed(fetch.count, fetch.instances, fetch.first, fetch.vertex_offset, fetch.first_instance);
}

uint32_t element(const client::VertexBinding& binding, uint32_t vertex_index, uint32_t instance_index,
                 uint32_t first_instance) {
  if (binding.rate == VK_VERTEX_INPUT_RATE_VERTEX) return vertex_index;
  if (binding.divisor == 0) return first_instance;
  return first_instance + (instance_index - first_instance) / binding.divisor;
}

Words read_attribute(const Stream& stream, const Format& format, uint64_t element, uint32_t offset) {
  const uint64_t bound_bytes = stream.size == VK_WHOLE_SIZE ? stream.bytes.size() - stream.offset : stream.size;
  const uint64_t start = element * stream.binding.stride + offset;
  const uint8_t zeros[16] = {};
  return format.decode(start + format.size_bytes <= bound_bytes ? &stream.bytes[stream.offset + start] : zeros);
}

std::ostream& operator<<(std::ostream& text, const Words& words) {
  return text << std::hex << words[0] << ' ' << words[1] << ' ' << words[2] << ' ' << words[3] << std::dec;
}

std::string attribute_difference(const Fetch& fetch, const Capture& capture, const std::vector<bool>& drawn,
                                 const VkVertexInputAttributeDescription& attribute) {
  const Format& format = vertex_format(attribute.format);
  const Stream& stream =
      *std::ranges::find(fetch.streams, attribute.binding, [](const Stream& other) { return other.binding.binding; });
  for (uint32_t instance = 0; instance < fetch.instances; ++instance) {
    for (uint32_t vertex = 0; vertex < drawn.size(); ++vertex) {
      if (!drawn[vertex]) continue;
      const uint32_t index =
          element(stream.binding, base_vertex(fetch) + vertex, fetch.first_instance + instance, fetch.first_instance);
      const Words expected = read_attribute(stream, format, index, attribute.offset);
      const Words& actual = capture.at(vertex, instance).inputs[attribute.location];
      if (format.same(expected, actual)) continue;
      std::ostringstream text;
      text << format.name << " at offset " << attribute.offset << ", stride " << stream.binding.stride << ", rate "
           << stream.binding.rate << ", divisor " << stream.binding.divisor << ": vertex " << vertex << " of instance "
           << instance << " (element " << index << ") is " << actual << ", not " << expected;
      return text.str();
    }
  }
  return {};
}

std::string invocation_difference(const Fetch& fetch, const Capture& capture, const std::vector<bool>& drawn) {
  for (uint32_t instance = 0; instance < fetch.instances; ++instance) {
    for (uint32_t vertex = 0; vertex < drawn.size(); ++vertex) {
      const Invocation& actual = capture.at(vertex, instance);
      const bool parameters_right = uint32_t(actual.base_vertex) == base_vertex(fetch) &&
                                    actual.base_instance == fetch.first_instance && actual.draw_index == 0;
      if (drawn[vertex] ? actual.ran && parameters_right : !actual.ran) continue;
      return "vertex " + std::to_string(vertex) + " of instance " + std::to_string(instance) +
             (!drawn[vertex] ? " is not in the draw"
              : actual.ran   ? " has wrong draw parameters"
                             : " was not shaded");
    }
  }
  return {};
}

}  // namespace

Bytes counting_floats(uint32_t count) {
  std::vector<float> floats(count);
  for (uint32_t index = 0; index < count; ++index) floats[index] = float(index);
  return bytes_of(floats);
}

Capture run(const Fetch& fetch) {
  const client::Device& used = fetch.robust ? device() : device_without_robustness();
  std::vector<std::optional<GuardedBuffer>> buffers;
  std::vector<client::VertexBinding> bindings;
  for (const Stream& stream : fetch.streams) {
    buffers.emplace_back();
    if (!stream.bytes.empty()) buffers.back().emplace(used, stream.bytes);
    bindings.push_back(stream.binding);
  }
  std::optional<GuardedBuffer> indices;
  if (!fetch.indices.empty()) indices.emplace(used, index_bytes(fetch));
  const VkIndexType index_type = fetch.index_bytes == 1   ? VK_INDEX_TYPE_UINT8
                                 : fetch.index_bytes == 2 ? VK_INDEX_TYPE_UINT16
                                                          : VK_INDEX_TYPE_UINT32;
  const client::Buffer arguments(used, sizeof(VkDrawIndexedIndirectCommand));

  client::GraphicsDescription description{.vertex = fetch.shader, .bindings = bindings, .attributes = fetch.attributes};
  if (fetch.layout == Layout::dynamic_strides) {
    for (client::VertexBinding& binding : description.bindings) binding.stride += 4;
    description.dynamic_states = {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE};
  } else if (fetch.layout == Layout::dynamic_input) {
    description = {.vertex = fetch.shader, .dynamic_states = {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT}};
  }

  Capture capture(used,
                  {base_vertex(fetch), uint32_t(drawn_vertices(fetch).size()), fetch.first_instance, fetch.instances});
  capture.run(description, [&](client::Commands& commands) {
    if (fetch.layout == Layout::dynamic_input) commands.set_vertex_input(bindings, fetch.attributes);
    for (size_t index = 0; index < buffers.size(); ++index) {
      bind_stream(commands, fetch.streams[index], buffers[index], fetch.layout);
    }
    if (indices) commands.bind_indices(*indices, index_type, indices->offset());
    draw(commands, fetch, arguments);
  });
  return capture;
}

std::string difference_from_model(const Fetch& fetch) {
  const Capture capture = run(fetch);
  const std::vector<bool> drawn = drawn_vertices(fetch);
  std::string difference = invocation_difference(fetch, capture, drawn);
  for (const VkVertexInputAttributeDescription& attribute : fetch.attributes) {
    if (difference.empty()) difference = attribute_difference(fetch, capture, drawn, attribute);
  }
  return difference;
}

}  // namespace support
