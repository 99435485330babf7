// Binding vertex and index buffers, and dynamic vertex input.
#include "base/error.hpp"
#include "icd/api.hpp"
#include "icd/checks/command_checks.hpp"
#include "icd/commands/command_buffer.hpp"
#include "icd/device/limits.hpp"
#include "icd/memory/buffer.hpp"
#include "icd/structure_types.hpp"

namespace retriever::icd {
namespace {

uint32_t index_bytes(VkIndexType type) {
  switch (type) {
    case VK_INDEX_TYPE_UINT8: return 1;
    case VK_INDEX_TYPE_UINT16: return 2;
    case VK_INDEX_TYPE_UINT32: return 4;
    default: fail_unsupported("%s is not supported", name_of(type));
  }
}

// While checks are on, a handle that is dead binds nothing.
const Buffer* buffer_of(const CommandBuffer& commands, VkBuffer handle) {
  return commands.checks && !commands.checks->is_alive(handle) ? nullptr : Buffer::from(handle);
}

void bind_index_buffer(CommandBuffer& commands, const char* command, const debug::GivenRange& given, VkIndexType type) {
  if (commands.checks) commands.checks->bind_index_buffer(command, given, type);
  const auto range = range_of(buffer_of(commands, given.buffer), given.offset_bytes, given.size_bytes);
  commands.draws.change_buffers().indices = {range.data(), range.size(), index_bytes(type)};
}

void bind_vertex_buffers(CommandBuffer& commands, bool is_second_form, uint32_t first, uint32_t count,
                         const VkBuffer* buffers, const VkDeviceSize* offsets, const VkDeviceSize* sizes,
                         const VkDeviceSize* strides) {
  if (commands.checks)
    commands.checks->bind_vertex_buffers(is_second_form, first, {buffers, count}, offsets, sizes, strides);
  check_range("vertex binding", first, count, vertex_fetch::max_bindings);
  for (uint32_t index = 0; index < count; ++index) {
    const auto range =
        range_of(buffer_of(commands, buffers[index]), offsets[index], sizes ? sizes[index] : VK_WHOLE_SIZE);
    vertex_fetch::VertexBinding& binding = commands.draws.change_buffers().bindings[first + index];
    binding.address = range.data();
    binding.size_bytes = range.size();
    if (strides) binding.stride_bytes = static_cast<uint32_t>(strides[index]);
  }
}

}  // namespace

void api::cmd_bind_index_buffer2(CommandBuffer& commands, Buffer* buffer, VkDeviceSize offset_bytes,
                                 VkDeviceSize size_bytes, VkIndexType type) {
  bind_index_buffer(commands, "vkCmdBindIndexBuffer2", {reinterpret_cast<VkBuffer>(buffer), offset_bytes, size_bytes},
                    type);
}

void api::cmd_bind_index_buffer(CommandBuffer& commands, Buffer* buffer, VkDeviceSize offset_bytes, VkIndexType type) {
  bind_index_buffer(commands, "vkCmdBindIndexBuffer", {reinterpret_cast<VkBuffer>(buffer), offset_bytes}, type);
}

// Binding an index buffer brings back the usual one.
void api::cmd_set_primitive_restart_index(CommandBuffer& commands, uint32_t index) {
  commands.draws.change_buffers().indices.restart_index = index;
}

void api::cmd_bind_vertex_buffers2(CommandBuffer& commands, uint32_t first, uint32_t count, const VkBuffer* buffers,
                                   const VkDeviceSize* offsets, const VkDeviceSize* sizes,
                                   const VkDeviceSize* strides) {
  bind_vertex_buffers(commands, true, first, count, buffers, offsets, sizes, strides);
}

void api::cmd_bind_vertex_buffers(CommandBuffer& commands, uint32_t first, uint32_t count, const VkBuffer* buffers,
                                  const VkDeviceSize* offsets) {
  bind_vertex_buffers(commands, false, first, count, buffers, offsets, nullptr, nullptr);
}

void api::cmd_set_vertex_input(CommandBuffer& commands, uint32_t binding_count,
                               const VkVertexInputBindingDescription2EXT* bindings, uint32_t attribute_count,
                               const VkVertexInputAttributeDescription2EXT* attributes) {
  if (commands.checks) commands.checks->set_vertex_input({bindings, binding_count}, {attributes, attribute_count});
  vertex_fetch::VertexLayout layout;
  for (const VkVertexInputBindingDescription2EXT& given : std::span(bindings, binding_count)) {
    set_binding_rate(layout, given.binding, given.inputRate);
    vertex_fetch::VertexBinding& binding = commands.draws.change_buffers().bindings[given.binding];
    binding.stride_bytes = given.stride;
    binding.divisor = given.divisor;
  }
  for (const VkVertexInputAttributeDescription2EXT& given : std::span(attributes, attribute_count)) {
    set_attribute(layout, {given.location, given.binding, given.format, given.offset});
  }
  commands.draws.set(commands.draws.dynamic.vertex_layout, layout);
}

}  // namespace retriever::icd
