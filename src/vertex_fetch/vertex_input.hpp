// Vertex input state, split into what shapes the fetch routine and what the routine reads as data.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstddef>
#include <cstdint>

namespace retriever::vertex_fetch {

constexpr unsigned max_attributes = 32;
constexpr unsigned max_bindings = 32;

struct Attribute {
  VkFormat format = VK_FORMAT_UNDEFINED;  // Undefined: the location has no attribute.
  uint32_t binding = 0;
  uint32_t offset_bytes = 0;
};

// The key of a fetch routine.
struct VertexLayout {
  std::array<Attribute, max_attributes> attributes{};  // By location.
  uint32_t instance_rate_bindings = 0;                 // One bit for each binding number.
};

// The bound range begins at `address`, which includes the bind offset. A null buffer has size 0.
struct VertexBinding {
  const std::byte* address = nullptr;
  uint64_t size_bytes = 0;
  uint32_t stride_bytes = 0;
  uint32_t divisor = 1;  // Used at instance rate only.
};

struct IndexBuffer {
  const std::byte* address = nullptr;
  uint64_t size_bytes = 0;
  uint32_t index_bytes = 4;      // 1, 2 or 4.
  uint32_t restart_index = ~0U;  // Its bits beyond those of an index do not count.
};

struct VertexBuffers {
  IndexBuffer indices;
  std::array<VertexBinding, max_bindings> bindings{};  // By binding number.
};

// The arguments of one draw, however the application gave them.
struct DrawCall {
  bool indexed = false;
  uint32_t count = 0;  // Of vertices or indices.
  uint32_t first = 0;  // The first vertex or index.
  int32_t vertex_offset = 0;
  uint32_t instance_count = 0;
  uint32_t first_instance = 0;
  uint32_t draw_index = 0;
};

}  // namespace retriever::vertex_fetch
