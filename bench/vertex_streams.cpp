#include "bench/vertex_streams.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

namespace bench {
namespace {

using namespace client;

enum class Numeric { sfloat, snorm, unorm };

struct Encoding {
  VkFormat format;
  Numeric numeric;
  uint32_t size_bytes;
  // Of each of the first three components. A fourth is left zero.
  uint32_t component_bits;
};

constexpr Encoding encodings[] = {{VK_FORMAT_R32G32B32A32_SFLOAT, Numeric::sfloat, 16, 32},
                                  {VK_FORMAT_R32G32B32_SFLOAT, Numeric::sfloat, 12, 32},
                                  {VK_FORMAT_R32G32_SFLOAT, Numeric::sfloat, 8, 32},
                                  {VK_FORMAT_R16G16B16A16_SFLOAT, Numeric::sfloat, 8, 16},
                                  {VK_FORMAT_R16G16_SFLOAT, Numeric::sfloat, 4, 16},
                                  {VK_FORMAT_R16G16B16A16_SNORM, Numeric::snorm, 8, 16},
                                  {VK_FORMAT_R16G16_UNORM, Numeric::unorm, 4, 16},
                                  {VK_FORMAT_R8G8B8A8_SNORM, Numeric::snorm, 4, 8},
                                  {VK_FORMAT_A2B10G10R10_SNORM_PACK32, Numeric::snorm, 4, 10}};

const Encoding& find_encoding(VkFormat format) {
  const auto* found = std::ranges::find(encodings, format, &Encoding::format);
  if (found == std::end(encodings)) throw std::logic_error("no encoding for a vertex format");
  return *found;
}

// Rounds toward zero. Magnitudes are below the largest half float.
uint32_t half_bits(float value) {
  const auto bits = std::bit_cast<uint32_t>(value);
  if (std::abs(value) < 0x1p-14f) return 0;
  return (bits >> 16 & 0x8000) | ((bits & 0x7fffffff) - ((127 - 15) << 23)) >> 13;
}

uint64_t narrow_component(const Encoding& encoding, float value) {
  if (encoding.numeric == Numeric::sfloat) return half_bits(value);
  const uint32_t mask = (1u << encoding.component_bits) - 1;
  return uint32_t(int32_t(value * float(encoding.numeric == Numeric::snorm ? mask / 2 : mask))) & mask;
}

void encode(const Encoding& encoding, const Vec4& value, std::byte* destination) {
  if (encoding.component_bits == 32) {
    std::memcpy(destination, value.data(), encoding.size_bytes);
    return;
  }
  uint64_t bits = 0;
  for (uint32_t i = 0; i < 3; ++i) bits |= narrow_component(encoding, value[i]) << i * encoding.component_bits;
  std::memcpy(destination, &bits, encoding.size_bytes);
}

}  // namespace

VertexStreams::VertexStreams(const Device& device, const VertexLayout& layout, uint32_t count,
                             const std::function<MeshVertex(uint32_t)>& vertex_at) {
  std::vector<Encoding> chosen;
  for (const VkFormat format : layout.formats) {
    if (!(device.format_properties(format).bufferFeatures & VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT)) {
      throw Unsupported("the device lacks vertex format " + std::to_string(format));
    }
    if (bindings.empty() || layout.separate) bindings.push_back({.binding = uint32_t(bindings.size())});
    attributes.push_back({uint32_t(attributes.size()), bindings.back().binding, format, bindings.back().stride});
    bindings.back().stride += chosen.emplace_back(find_encoding(format)).size_bytes;
  }
  for (VertexBinding& binding : bindings) {
    binding.stride += layout.padding_bytes;
    buffers_.emplace_back(device, VkDeviceSize{count} * binding.stride, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
  }
  for (uint32_t index = 0; index < count; ++index) {
    const auto [position, normal, coordinate] = vertex_at(index);
    const Vec4 values[] = {extend(position, 0), extend(normal, 0), {coordinate[0], coordinate[1]}};
    for (const auto& [location, binding, format, offset] : attributes) {
      std::byte* element = &buffers_[binding].as<std::byte>()[size_t{index} * bindings[binding].stride];
      encode(chosen[location], values[location], element + offset);
    }
  }
}

VertexStreams::VertexStreams(const Device& device, std::span<const MeshVertex> vertices)
    : VertexStreams(device, {}, uint32_t(vertices.size()), [&](uint32_t index) { return vertices[index]; }) {}

void VertexStreams::bind(Commands& commands) const {
  for (const VertexBinding& binding : bindings) commands.bind_vertices(binding.binding, buffers_[binding.binding]);
}

}  // namespace bench
