// Draws and dispatches.
#include "base/error.hpp"
#include "icd/api.hpp"
#include "icd/buffer.hpp"
#include "icd/command_buffer.hpp"

namespace retriever::icd {
namespace {

exec::DrawState draw_state(CommandBuffer& commands) {
  if (!commands.rendering.is_active) fail_invalid("the draw is outside a render pass instance");
  return {commands.draws.graphics(commands.list), commands.draws.buffers(commands.list),
          commands.graphics_resources.snapshot(commands.list)};
}

void draw(CommandBuffer& commands, const vertex_fetch::DrawCall& call) {
  if (call.count && call.instance_count) commands.list.add(exec::Draw{draw_state(commands), call});
}

void draw_indirect(CommandBuffer& commands, bool indexed, std::span<const std::byte> arguments, uint32_t stride_bytes,
                   uint32_t max_count, const std::byte* count = nullptr) {
  if (max_count == 0) return;
  commands.list.add(exec::IndirectDraw{
      .state = draw_state(commands),
      .indexed = indexed,
      .arguments = arguments.data(),
      .arguments_bytes = arguments.size(),
      .stride_bytes = stride_bytes,
      .max_draw_count = max_count,
      .count = count,
  });
}

template <class T>
const T& element(const T* first, uint32_t index, uint32_t stride_bytes) {
  return *reinterpret_cast<const T*>(reinterpret_cast<const std::byte*>(first) + size_t{index} * stride_bytes);
}

void dispatch(CommandBuffer& commands, exec::Dispatch work) {
  if (!commands.compute_program) fail_invalid("no compute pipeline is bound");
  work.program = commands.compute_program;
  work.resources = commands.compute_resources.snapshot(commands.list);
  commands.list.add(work);
}

}  // namespace

void api::cmd_draw(CommandBuffer& commands, uint32_t count, uint32_t instance_count, uint32_t first,
                   uint32_t first_instance) {
  draw(commands, {false, count, first, 0, instance_count, first_instance});
}

void api::cmd_draw_indexed(CommandBuffer& commands, uint32_t count, uint32_t instance_count, uint32_t first,
                           int32_t vertex_offset, uint32_t first_instance) {
  draw(commands, {true, count, first, vertex_offset, instance_count, first_instance});
}

void api::cmd_draw_multi(CommandBuffer& commands, uint32_t count, const VkMultiDrawInfoEXT* infos,
                         uint32_t instance_count, uint32_t first_instance, uint32_t stride_bytes) {
  for (uint32_t index = 0; index < count; ++index) {
    const VkMultiDrawInfoEXT& info = element(infos, index, stride_bytes);
    draw(commands, {false, info.vertexCount, info.firstVertex, 0, instance_count, first_instance, index});
  }
}

void api::cmd_draw_multi_indexed(CommandBuffer& commands, uint32_t count, const VkMultiDrawIndexedInfoEXT* infos,
                                 uint32_t instance_count, uint32_t first_instance, uint32_t stride_bytes,
                                 const int32_t* vertex_offset) {
  for (uint32_t index = 0; index < count; ++index) {
    const VkMultiDrawIndexedInfoEXT& info = element(infos, index, stride_bytes);
    draw(commands, {true, info.indexCount, info.firstIndex, vertex_offset ? *vertex_offset : info.vertexOffset,
                    instance_count, first_instance, index});
  }
}

void api::cmd_draw_indirect(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes, uint32_t count,
                            uint32_t stride_bytes) {
  draw_indirect(commands, false, range_of(&buffer, offset_bytes), stride_bytes, count);
}

void api::cmd_draw_indexed_indirect(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes, uint32_t count,
                                    uint32_t stride_bytes) {
  draw_indirect(commands, true, range_of(&buffer, offset_bytes), stride_bytes, count);
}

void api::cmd_draw_indirect_count(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes,
                                  Buffer& count_buffer, VkDeviceSize count_offset_bytes, uint32_t max_count,
                                  uint32_t stride_bytes) {
  draw_indirect(commands, false, range_of(&buffer, offset_bytes), stride_bytes, max_count,
                checked_address(count_buffer, count_offset_bytes, sizeof(uint32_t)));
}

void api::cmd_draw_indexed_indirect_count(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes,
                                          Buffer& count_buffer, VkDeviceSize count_offset_bytes, uint32_t max_count,
                                          uint32_t stride_bytes) {
  draw_indirect(commands, true, range_of(&buffer, offset_bytes), stride_bytes, max_count,
                checked_address(count_buffer, count_offset_bytes, sizeof(uint32_t)));
}

void api::cmd_dispatch_base(CommandBuffer& commands, uint32_t base_x, uint32_t base_y, uint32_t base_z, uint32_t x,
                            uint32_t y, uint32_t z) {
  dispatch(commands, {.base_group = {base_x, base_y, base_z}, .group_count = {x, y, z}});
}

void api::cmd_dispatch(CommandBuffer& commands, uint32_t x, uint32_t y, uint32_t z) {
  cmd_dispatch_base(commands, 0, 0, 0, x, y, z);
}

void api::cmd_dispatch_indirect(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes) {
  dispatch(commands, {.indirect = checked_address(buffer, offset_bytes, sizeof(VkDispatchIndirectCommand))});
}

}  // namespace retriever::icd
