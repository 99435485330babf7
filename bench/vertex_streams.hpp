// Vertex buffers that hold a position, a normal and a texture coordinate, in any of several layouts.
#pragma once

#include "client/commands.hpp"
#include "client/geometry.hpp"

namespace bench {

struct VertexLayout {
  // Of locations 0, 1 and 2.
  std::array<VkFormat, 3> formats{VK_FORMAT_R32G32B32_SFLOAT, VK_FORMAT_R32G32B32_SFLOAT, VK_FORMAT_R32G32_SFLOAT};
  // Unread bytes at the end of each element.
  uint32_t padding_bytes = 0;
  // Gives each attribute a buffer of its own.
  bool separate = false;
};

constexpr VertexLayout packed_layout{
    .formats = {VK_FORMAT_R16G16B16A16_SFLOAT, VK_FORMAT_A2B10G10R10_SNORM_PACK32, VK_FORMAT_R8G8B8A8_SNORM}};

class VertexStreams {
 public:
  // Calls `vertex_at` with 0, 1, 2... and encodes straight into the buffers, so no copy adds to the peak memory.
  VertexStreams(const client::Device& device, const VertexLayout& layout, uint32_t count,
                const std::function<client::MeshVertex(uint32_t)>& vertex_at);
  VertexStreams(const client::Device& device, std::span<const client::MeshVertex> vertices);

  void bind(client::Commands& commands) const;

  std::vector<client::VertexBinding> bindings;
  std::vector<VkVertexInputAttributeDescription> attributes;

 private:
  std::vector<client::Buffer> buffers_;
};

}  // namespace bench
