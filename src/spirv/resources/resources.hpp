// What is bound to a shader, as the plain memory that it reads when it runs, and where in it each binding lies.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/hash.hpp"
#include "base/os/clock.hpp"

namespace retriever::spirv {

constexpr unsigned max_descriptor_sets = 8;
constexpr unsigned max_push_constant_bytes = 256;

// All zeros is the null descriptor, as for every other kind.
struct BufferDescriptor {
  std::byte* address = nullptr;
  uint32_t size_bytes = 0;  // At most 2^31.
  uint32_t serial = 0;      // Names the buffer to the checks. No shader reads it.
};

enum class DescriptorKind : uint32_t {
  buffer,          // BufferDescriptor: uniform and storage buffers.
  dynamic_buffer,  // BufferDescriptor, whose address moves by a dynamic offset.
  inline_block,    // The bytes themselves.
  image,           // An image descriptor of texture/: sampled and storage images, input attachments, texel buffers.
  sampler,         // A sampler descriptor of texture/.
  image_sampler,   // An image descriptor and, at BindingLayout::sampler_offset_bytes, a sampler descriptor.
  any,             // A mutable descriptor: one of the above that starts at the element, as the variable's type says.
};

struct BindingLayout {
  uint32_t binding = 0;
  DescriptorKind kind = DescriptorKind::buffer;
  uint32_t count = 1;                 // Array elements (the most, if variable), or the bytes of an inline block.
  uint32_t offset_bytes = 0;          // Of element 0, from the start of the set.
  uint32_t stride_bytes = 0;          // Between elements.
  uint32_t sampler_offset_bytes = 0;  // Within an element.
  uint32_t first_dynamic_offset = 0;  // Among those of its set.
  // 1 if each set has its own count. The word before element 0 is then the last index; with none, element 0 is null.
  uint32_t is_cut = 0;
};

struct SetLayout {
  std::vector<BindingLayout> bindings;
};

// Immutable samplers are written into each set like any other.
struct ResourceLayout {
  std::array<SetLayout, max_descriptor_sets> sets;
};

Hash hash_layout(const ResourceLayout& layout, Hash earlier = {});

// What ir::PortKind::resources points to. A shader touches only the sets that it uses.
struct ShaderResources {
  std::array<const std::byte*, max_descriptor_sets> sets{};
  std::array<const uint32_t*, max_descriptor_sets> dynamic_offsets{};  // For each set that has dynamic buffers.
  std::array<std::byte, max_push_constant_bytes> push_constants{};
  uint64_t (*read_clock)() = os::monotonic_ns;
};

}  // namespace retriever::spirv
