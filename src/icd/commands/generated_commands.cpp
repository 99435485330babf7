// Device-generated commands. When the queue comes to them, it records the sequences as ordinary commands, from the
// state that the command buffer had there, and runs those.
#include <algorithm>
#include <cstring>

#include "base/error.hpp"
#include "exec/executor.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/checks/command_checks.hpp"
#include "icd/commands/sequence_layout.hpp"
#include "icd/memory/buffer.hpp"
#include "icd/memory/device_memory.hpp"
#include "icd/pipeline/pipeline.hpp"

namespace retriever::icd {
namespace {

using Token = IndirectCommandsLayoutEXT::Token;

// That many are recorded at a time, which bounds their memory.
constexpr uint32_t batch_sequences = 4096;

VkIndexType index_type_of_dxgi(uint32_t format) {
  constexpr uint32_t r32_uint = 42;
  constexpr uint32_t r16_uint = 57;
  constexpr uint32_t r8_uint = 62;
  switch (format) {
    case r32_uint: return VK_INDEX_TYPE_UINT32;
    case r16_uint: return VK_INDEX_TYPE_UINT16;
    case r8_uint: return VK_INDEX_TYPE_UINT8;
    default: fail_invalid("DXGI format %u is not one of indices", format);
  }
}

template <class Handle>
Handle entry_of(const std::vector<Handle>& entries, uint32_t index) {
  if (index >= entries.size() || !entries[index]) fail_invalid("entry %u of the execution set was not written", index);
  return entries[index];
}

class Sequence {
 public:
  Sequence(CommandBuffer& commands, const VkGeneratedCommandsInfoEXT& info, uint32_t number)
      : commands_(commands),
        info_(info),
        layout_(*IndirectCommandsLayoutEXT::from(info.indirectCommandsLayout)),
        number_(number) {}

  void record() const {
    for (const Token& token : layout_.tokens) record(token);
  }

 private:
  const std::byte* bytes_at(uint64_t offset_bytes, uint64_t size_bytes) const {
    offset_bytes += uint64_t{number_} * layout_.stride_bytes;
    if (offset_bytes + size_bytes > info_.indirectAddressSize)
      fail_invalid("sequence %u of the generated commands lies outside their memory", number_);
    return host_address(info_.indirectAddress + offset_bytes);
  }

  template <class T>
  T read(uint64_t offset_bytes) const {
    T value;
    std::memcpy(&value, bytes_at(offset_bytes, sizeof value), sizeof value);
    return value;
  }

  void record(const Token& token) const {
    const uint32_t at = token.offset_bytes;
    switch (token.type) {
      case VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT: return bind_shaders(token);
      case VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT:
        return push(token, token.pushed.size, bytes_at(at, token.pushed.size));
      case VK_INDIRECT_COMMANDS_TOKEN_TYPE_SEQUENCE_INDEX_EXT: return push(token, sizeof number_, &number_);
      case VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT: return bind_indices(token);
      case VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_EXT: return bind_vertices(token);
      case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_EXT: {
        const auto [count, instances, first, first_instance] = read<VkDrawIndirectCommand>(at);
        return api::cmd_draw(commands_, count, instances, first, first_instance);
      }
      case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_EXT: {
        const auto [count, instances, first, offset, first_instance] = read<VkDrawIndexedIndirectCommand>(at);
        return api::cmd_draw_indexed(commands_, count, instances, first, offset, first_instance);
      }
      case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_COUNT_EXT:
        return draw_several(at, sizeof(VkDrawIndirectCommand), api::cmd_draw_indirect2);
      case VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_COUNT_EXT:
        return draw_several(at, sizeof(VkDrawIndexedIndirectCommand), api::cmd_draw_indexed_indirect2);
      default: {
        const auto [x, y, z] = read<VkDispatchIndirectCommand>(at);
        return api::cmd_dispatch(commands_, x, y, z);
      }
    }
  }

  // There is an index for each stage, in the order of their bits.
  void bind_shaders(const Token& token) const {
    const IndirectExecutionSetEXT* set = IndirectExecutionSetEXT::from(info_.indirectExecutionSet);
    if (!set) fail_invalid("the generated commands have no execution set");
    uint64_t at = token.offset_bytes;
    if (token.shader_stages == 0) {
      Pipeline& pipeline = *Pipeline::from(entry_of(set->pipelines, read<uint32_t>(at)));
      api::cmd_bind_pipeline(
          commands_, pipeline.compute ? VK_PIPELINE_BIND_POINT_COMPUTE : VK_PIPELINE_BIND_POINT_GRAPHICS, pipeline);
    }
    for (VkShaderStageFlags rest = token.shader_stages; rest != 0; rest &= rest - 1, at += sizeof(uint32_t)) {
      const auto stage = static_cast<VkShaderStageFlagBits>(1U << std::countr_zero(rest));
      VkShaderEXT shader = entry_of(set->shaders, read<uint32_t>(at));
      api::cmd_bind_shaders(commands_, 1, &stage, &shader);
    }
  }

  void push(const Token& token, uint32_t size_bytes, const void* values) const {
    api::cmd_push_constants(commands_, layout_.push_layout, token.pushed.stageFlags, token.pushed.offset, size_bytes,
                            values);
  }

  void bind_indices(const Token& token) const {
    const auto [address, size_bytes, type] = read<VkBindIndexBufferIndirectCommandEXT>(token.offset_bytes);
    api::cmd_bind_index_buffer3(
        commands_, blank<VkBindIndexBuffer3InfoKHR>(VkDeviceAddressRangeKHR{address, size_bytes}, 0U,
                                                    token.has_dxgi_format ? index_type_of_dxgi(type) : type));
  }

  void bind_vertices(const Token& token) const {
    const auto [address, size_bytes, stride_bytes] = read<VkBindVertexBufferIndirectCommandEXT>(token.offset_bytes);
    const auto info =
        blank<VkBindVertexBuffer3InfoKHR>(VK_TRUE, VkStridedDeviceAddressRangeKHR{address, size_bytes, stride_bytes});
    api::cmd_bind_vertex_buffers3(commands_, token.vertex_binding, 1, &info);
  }

  void draw_several(uint32_t offset_bytes, size_t draw_bytes,
                    void (*draw)(CommandBuffer&, const VkDrawIndirect2InfoKHR&)) const {
    const auto [address, stride_bytes, given_count] = read<VkDrawIndirectCountIndirectCommandEXT>(offset_bytes);
    const uint32_t count = std::min(given_count, info_.maxDrawCount);
    if (count == 0) return;
    const VkStridedDeviceAddressRangeKHR range{address, uint64_t{count - 1} * stride_bytes + draw_bytes, stride_bytes};
    draw(commands_, blank<VkDrawIndirect2InfoKHR>(range, 0U, count));
  }

  CommandBuffer& commands_;
  const VkGeneratedCommandsInfoEXT& info_;
  IndirectCommandsLayoutEXT& layout_;
  const uint32_t number_;
};

void run_sequences(Device& device, const RecordingState& state, const VkGeneratedCommandsInfoEXT& info,
                   exec::Executor& executor) {
  uint32_t count = info.maxSequenceCount;
  if (info.sequenceCountAddress != 0) std::memcpy(&count, host_address(info.sequenceCountAddress), sizeof count);
  count = std::min(count, info.maxSequenceCount);
  const auto generated = std::make_unique<CommandBuffer>(device, VK_COMMAND_BUFFER_LEVEL_SECONDARY);
  for (uint32_t number = 0; number < count;) {
    generated->list.reset();
    static_cast<RecordingState&>(*generated) = state;
    if (state.checks) generated->checks = state.checks->continue_in(generated->list);
    const uint32_t end = number + std::min(count - number, batch_sequences);
    for (; number < end; ++number) Sequence(*generated, info, number).record();
    executor.run_within(generated->list);
  }
}

}  // namespace

// Nothing is prepared, so it takes no memory.
void api::get_generated_commands_memory_requirements(Device&, const VkGeneratedCommandsMemoryRequirementsInfoEXT&,
                                                     VkMemoryRequirements2& requirements) {
  set_memory_requirements(requirements, 0, 1);
}

// Vulkan has the sequences and the state stay as they are until they run, so they can as well be read then.
void api::cmd_preprocess_generated_commands(CommandBuffer&, const VkGeneratedCommandsInfoEXT&, CommandBuffer&) {}

void api::cmd_execute_generated_commands(CommandBuffer& commands, VkBool32, const VkGeneratedCommandsInfoEXT& info) {
  auto* state = commands.list.arena().make<RecordingState>(commands);
  if (commands.checks) state->checks = commands.checks->continue_in(commands.list);
  commands.list.add_action([&device = commands.device, state, info](exec::Executor& executor) {
    run_sequences(device, *state, info, executor);
  });
}

}  // namespace retriever::icd
