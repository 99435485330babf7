// Draws and dispatches, and the condition that discards them.
#include "base/error.hpp"
#include "icd/api.hpp"
#include "icd/checks/command_checks.hpp"
#include "icd/commands/command_buffer.hpp"
#include "icd/memory/buffer.hpp"

namespace retriever::icd {
namespace {

exec::DrawState draw_state(CommandBuffer& commands) {
  if (!commands.rendering.is_active) fail_invalid("the draw is outside a render pass instance");
  return commands.draws.snapshot(commands.device, commands.list, commands.graphics_resources.snapshot(commands.list));
}

[[gnu::noinline]] void draw_watched(CommandBuffer& commands, const char* command, const vertex_fetch::DrawCall& call) {
  commands.checks->check_can_draw(command, commands.rendering.is_active);
  commands.checks->add_draw(command, exec::Draw{draw_state(commands), call});
}

void draw(CommandBuffer& commands, const char* command, const vertex_fetch::DrawCall& call) {
  if (call.count == 0 || call.instance_count == 0) return;
  if (commands.checks) return draw_watched(commands, command, call);
  commands.list.add(exec::Draw{draw_state(commands), call});
}

void draw_indirect(CommandBuffer& commands, const char* command, const debug::IndirectArguments& given) {
  std::array<debug::SharedRecord, 2> records;
  if (CommandChecks* checks = commands.checks) {
    records = check_indirect(checks->report(command), given);
    checks->check_can_draw(command, commands.rendering.is_active);
    if (!checks->is_alive(given.arguments.buffer) || (given.count.buffer && !checks->is_alive(given.count.buffer)))
      return;
  }
  const Buffer* count_buffer = Buffer::from(given.count.buffer);
  const std::byte* count =
      count_buffer ? checked_address(*count_buffer, given.count.offset_bytes, given.count.size_bytes) : nullptr;
  if (given.draw_count == 0) return;
  const auto arguments = range_of(Buffer::from(given.arguments.buffer), given.arguments.offset_bytes);
  const exec::IndirectDraw work{
      .state = draw_state(commands),
      .indexed = given.indexed,
      .arguments = arguments.data(),
      .arguments_bytes = arguments.size(),
      .stride_bytes = given.stride_bytes,
      .max_draw_count = given.draw_count,
      .count = count,
  };
  commands.checks ? commands.checks->add_draw(command, work, records) : commands.list.add(work);
}

template <class T>
const T& element(const T* first, uint32_t index, uint32_t stride_bytes) {
  return *reinterpret_cast<const T*>(reinterpret_cast<const std::byte*>(first) + size_t{index} * stride_bytes);
}

void dispatch(CommandBuffer& commands, const char* command, exec::Dispatch work, VkBuffer arguments = VK_NULL_HANDLE) {
  if (!commands.compute_program) fail_invalid("neither a compute pipeline nor a compute shader is bound");
  work.program = commands.compute_program;
  work.resources = commands.compute_resources.snapshot(commands.list);
  commands.checks ? commands.checks->add_dispatch(command, work, arguments) : commands.list.add(work);
}

}  // namespace

void api::cmd_draw(CommandBuffer& commands, uint32_t count, uint32_t instance_count, uint32_t first,
                   uint32_t first_instance) {
  draw(commands, "vkCmdDraw", {false, count, first, 0, instance_count, first_instance});
}

void api::cmd_draw_indexed(CommandBuffer& commands, uint32_t count, uint32_t instance_count, uint32_t first,
                           int32_t vertex_offset, uint32_t first_instance) {
  draw(commands, "vkCmdDrawIndexed", {true, count, first, vertex_offset, instance_count, first_instance});
}

void api::cmd_draw_multi(CommandBuffer& commands, uint32_t count, const VkMultiDrawInfoEXT* infos,
                         uint32_t instance_count, uint32_t first_instance, uint32_t stride_bytes) {
  if (commands.checks) commands.checks->check_multi_draw(false, count, stride_bytes);
  for (uint32_t index = 0; index < count; ++index) {
    const VkMultiDrawInfoEXT& info = element(infos, index, stride_bytes);
    draw(commands, "vkCmdDrawMultiEXT",
         {false, info.vertexCount, info.firstVertex, 0, instance_count, first_instance, index});
  }
}

void api::cmd_draw_multi_indexed(CommandBuffer& commands, uint32_t count, const VkMultiDrawIndexedInfoEXT* infos,
                                 uint32_t instance_count, uint32_t first_instance, uint32_t stride_bytes,
                                 const int32_t* vertex_offset) {
  if (commands.checks) commands.checks->check_multi_draw(true, count, stride_bytes);
  for (uint32_t index = 0; index < count; ++index) {
    const VkMultiDrawIndexedInfoEXT& info = element(infos, index, stride_bytes);
    draw(commands, "vkCmdDrawMultiIndexedEXT",
         {true, info.indexCount, info.firstIndex, vertex_offset ? *vertex_offset : info.vertexOffset, instance_count,
          first_instance, index});
  }
}

void api::cmd_draw_indirect(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes, uint32_t count,
                            uint32_t stride_bytes) {
  draw_indirect(commands, "vkCmdDrawIndirect", {false, {buffer.handle(), offset_bytes}, count, stride_bytes});
}

void api::cmd_draw_indexed_indirect(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes, uint32_t count,
                                    uint32_t stride_bytes) {
  draw_indirect(commands, "vkCmdDrawIndexedIndirect", {true, {buffer.handle(), offset_bytes}, count, stride_bytes});
}

void api::cmd_draw_indirect_count(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes,
                                  Buffer& count_buffer, VkDeviceSize count_offset_bytes, uint32_t max_count,
                                  uint32_t stride_bytes) {
  draw_indirect(commands, "vkCmdDrawIndirectCount",
                {false,
                 {buffer.handle(), offset_bytes},
                 max_count,
                 stride_bytes,
                 {count_buffer.handle(), count_offset_bytes, sizeof(uint32_t)}});
}

void api::cmd_draw_indexed_indirect_count(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes,
                                          Buffer& count_buffer, VkDeviceSize count_offset_bytes, uint32_t max_count,
                                          uint32_t stride_bytes) {
  draw_indirect(commands, "vkCmdDrawIndexedIndirectCount",
                {true,
                 {buffer.handle(), offset_bytes},
                 max_count,
                 stride_bytes,
                 {count_buffer.handle(), count_offset_bytes, sizeof(uint32_t)}});
}

void api::cmd_draw_indirect_byte_count(CommandBuffer& commands, uint32_t instance_count, uint32_t first_instance,
                                       Buffer& counter, VkDeviceSize counter_offset_bytes, uint32_t offset_bytes,
                                       uint32_t stride_bytes) {
  constexpr const char* command = "vkCmdDrawIndirectByteCountEXT";
  debug::SharedRecord record;
  if (CommandChecks* checks = commands.checks) {
    record = check_byte_count(checks->report(command), {counter.handle(), counter_offset_bytes});
    checks->check_can_draw(command, commands.rendering.is_active);
    if (!checks->is_alive(counter.handle())) return;
  }
  if (stride_bytes == 0) fail_invalid("vertexStride is 0");
  const exec::ByteCountDraw work{.state = draw_state(commands),
                                 .counter = checked_address(counter, counter_offset_bytes, sizeof(uint32_t)),
                                 .offset_bytes = offset_bytes,
                                 .stride_bytes = stride_bytes,
                                 .instance_count = instance_count,
                                 .first_instance = first_instance};
  commands.checks ? commands.checks->add_draw(command, work, {record}) : commands.list.add(work);
}

void api::cmd_dispatch_base(CommandBuffer& commands, uint32_t base_x, uint32_t base_y, uint32_t base_z, uint32_t x,
                            uint32_t y, uint32_t z) {
  dispatch(commands, "vkCmdDispatchBase", {.base_group = {base_x, base_y, base_z}, .group_count = {x, y, z}});
}

void api::cmd_dispatch(CommandBuffer& commands, uint32_t x, uint32_t y, uint32_t z) {
  dispatch(commands, "vkCmdDispatch", {.group_count = {x, y, z}});
}

void api::cmd_dispatch_indirect(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes) {
  dispatch(commands, "vkCmdDispatchIndirect",
           {.indirect = checked_address(buffer, offset_bytes, sizeof(VkDispatchIndirectCommand))}, buffer.handle());
}

void api::cmd_begin_conditional_rendering(CommandBuffer& commands, const VkConditionalRenderingBeginInfoEXT& info) {
  if (CommandChecks* checks = commands.checks) {
    checks->begin_condition(info, commands.rendering);
    if (!checks->is_alive(info.buffer)) return;
  }
  commands.list.add(exec::Condition{checked_address(*Buffer::from(info.buffer), info.offset, sizeof(uint32_t)),
                                    (info.flags & VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT) != 0});
}

void api::cmd_end_conditional_rendering(CommandBuffer& commands) {
  if (commands.checks) commands.checks->end_condition(commands.rendering);
  commands.list.add(exec::Condition{});
}

}  // namespace retriever::icd
