// The commands that take ranges of addresses. Each range becomes a buffer that lives as long as the commands do, so the
// commands that take buffers do the work, and the checks follow it.
#include <cinttypes>

#include "base/error.hpp"
#include "base/log.hpp"
#include "debug/inspector.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/commands/command_buffer.hpp"
#include "icd/device/device.hpp"
#include "icd/memory/buffer.hpp"
#include "icd/memory/image.hpp"

namespace retriever::icd {
namespace {

class RangeBuffer {
 public:
  RangeBuffer(debug::Inspector* inspector, VkDeviceAddress address, VkDeviceSize size_bytes)
      : buffer({host_address(address), size_bytes}), inspector_(inspector) {
    if (!inspector) return;
    debug::SharedRecord memory = inspector->objects.find_memory(buffer.address, size_bytes);
    if (!memory) fail_invalid("%" PRIu64 " bytes at 0x%" PRIx64 " lie in no allocated memory", size_bytes, address);
    const auto record = inspector->objects.add(VK_OBJECT_TYPE_BUFFER, buffer.handle(), buffer.address, size_bytes);
    record->memory = std::move(memory);
    record->usage = ~VkBufferUsageFlags2{0};
    record->set_name(format_text("at 0x%" PRIx64, address).c_str());
  }
  ~RangeBuffer() {
    if (inspector_) inspector_->objects.mark_destroyed(buffer.handle());
  }

  Buffer buffer;

 private:
  debug::Inspector* inspector_;
};

// Null for address 0.
template <class Range>
Buffer* optional_buffer(CommandBuffer& commands, const Range& range) {
  if (range.address == 0) return nullptr;
  return &commands.list.arena().make<RangeBuffer>(commands.device.inspector.get(), range.address, range.size)->buffer;
}

template <class Range>
Buffer& buffer_of(CommandBuffer& commands, const Range& range) {
  if (range.address == 0) fail_invalid("the address of a range is 0");
  return *optional_buffer(commands, range);
}

// The offsets are all 0.
struct BufferList {
  template <class Info>
  BufferList(CommandBuffer& commands, const Info* infos, uint32_t count) : buffers(count), offsets(count) {
    for (uint32_t index = 0; infos && index < count; ++index) {
      if (Buffer* buffer = optional_buffer(commands, infos[index].addressRange)) buffers[index] = buffer->handle();
    }
  }

  std::vector<VkBuffer> buffers;
  std::vector<VkDeviceSize> offsets;
};

uint32_t stride_of(const VkStridedDeviceAddressRangeKHR& range) { return static_cast<uint32_t>(range.stride); }

VkBufferImageCopy region_of(const VkDeviceMemoryImageCopyKHR& copy) {
  return {0, copy.addressRowLength, copy.addressImageHeight, copy.imageSubresource, copy.imageOffset, copy.imageExtent};
}

}  // namespace

void api::cmd_bind_index_buffer3(CommandBuffer& commands, const VkBindIndexBuffer3InfoKHR& info) {
  cmd_bind_index_buffer2(commands, optional_buffer(commands, info.addressRange), 0, VK_WHOLE_SIZE, info.indexType);
}

void api::cmd_bind_vertex_buffers3(CommandBuffer& commands, uint32_t first, uint32_t count,
                                   const VkBindVertexBuffer3InfoKHR* infos) {
  const BufferList list(commands, infos, count);
  for (uint32_t index = 0; index < count; ++index) {
    cmd_bind_vertex_buffers2(commands, first + index, 1, &list.buffers[index], &list.offsets[index], nullptr,
                             infos[index].setStride ? &infos[index].addressRange.stride : nullptr);
  }
}

void api::cmd_draw_indirect2(CommandBuffer& commands, const VkDrawIndirect2InfoKHR& info) {
  cmd_draw_indirect(commands, buffer_of(commands, info.addressRange), 0, info.drawCount, stride_of(info.addressRange));
}

void api::cmd_draw_indexed_indirect2(CommandBuffer& commands, const VkDrawIndirect2InfoKHR& info) {
  cmd_draw_indexed_indirect(commands, buffer_of(commands, info.addressRange), 0, info.drawCount,
                            stride_of(info.addressRange));
}

void api::cmd_draw_indirect_count2(CommandBuffer& commands, const VkDrawIndirectCount2InfoKHR& info) {
  cmd_draw_indirect_count(commands, buffer_of(commands, info.addressRange), 0,
                          buffer_of(commands, info.countAddressRange), 0, info.maxDrawCount,
                          stride_of(info.addressRange));
}

void api::cmd_draw_indexed_indirect_count2(CommandBuffer& commands, const VkDrawIndirectCount2InfoKHR& info) {
  cmd_draw_indexed_indirect_count(commands, buffer_of(commands, info.addressRange), 0,
                                  buffer_of(commands, info.countAddressRange), 0, info.maxDrawCount,
                                  stride_of(info.addressRange));
}

void api::cmd_draw_indirect_byte_count2(CommandBuffer& commands, uint32_t instance_count, uint32_t first_instance,
                                        const VkBindTransformFeedbackBuffer2InfoEXT& counter, uint32_t offset_bytes,
                                        uint32_t stride_bytes) {
  cmd_draw_indirect_byte_count(commands, instance_count, first_instance, buffer_of(commands, counter.addressRange), 0,
                               offset_bytes, stride_bytes);
}

void api::cmd_dispatch_indirect2(CommandBuffer& commands, const VkDispatchIndirect2InfoKHR& info) {
  cmd_dispatch_indirect(commands, buffer_of(commands, info.addressRange), 0);
}

void api::cmd_begin_conditional_rendering2(CommandBuffer& commands, const VkConditionalRenderingBeginInfo2EXT& info) {
  cmd_begin_conditional_rendering(
      commands, blank<VkConditionalRenderingBeginInfoEXT>(buffer_of(commands, info.addressRange).handle(),
                                                          VkDeviceSize{0}, info.flags));
}

void api::cmd_bind_transform_feedback_buffers2(CommandBuffer& commands, uint32_t first, uint32_t count,
                                               const VkBindTransformFeedbackBuffer2InfoEXT* infos) {
  const BufferList list(commands, infos, count);
  cmd_bind_transform_feedback_buffers(commands, first, count, list.buffers.data(), list.offsets.data(), nullptr);
}

void api::cmd_begin_transform_feedback2(CommandBuffer& commands, uint32_t first, uint32_t count,
                                        const VkBindTransformFeedbackBuffer2InfoEXT* counters) {
  cmd_begin_transform_feedback(commands, first, count, BufferList(commands, counters, count).buffers.data(), nullptr);
}

void api::cmd_end_transform_feedback2(CommandBuffer& commands, uint32_t first, uint32_t count,
                                      const VkBindTransformFeedbackBuffer2InfoEXT* counters) {
  cmd_end_transform_feedback(commands, first, count, BufferList(commands, counters, count).buffers.data(), nullptr);
}

void api::cmd_copy_memory(CommandBuffer& commands, const VkCopyDeviceMemoryInfoKHR* info) {
  for (uint32_t index = 0; info && index < info->regionCount; ++index) {
    const VkDeviceMemoryCopyKHR& copy = info->pRegions[index];
    const VkBufferCopy region{.size = copy.srcRange.size};
    cmd_copy_buffer(commands, buffer_of(commands, copy.srcRange), buffer_of(commands, copy.dstRange), 1, &region);
  }
}

void api::cmd_copy_memory_to_image(CommandBuffer& commands, const VkCopyDeviceMemoryImageInfoKHR* info) {
  for (uint32_t index = 0; info && index < info->regionCount; ++index) {
    const VkDeviceMemoryImageCopyKHR& copy = info->pRegions[index];
    const VkBufferImageCopy region = region_of(copy);
    cmd_copy_buffer_to_image(commands, buffer_of(commands, copy.addressRange), *Image::from(info->image),
                             copy.imageLayout, 1, &region);
  }
}

void api::cmd_copy_image_to_memory(CommandBuffer& commands, const VkCopyDeviceMemoryImageInfoKHR* info) {
  for (uint32_t index = 0; info && index < info->regionCount; ++index) {
    const VkDeviceMemoryImageCopyKHR& copy = info->pRegions[index];
    const VkBufferImageCopy region = region_of(copy);
    cmd_copy_image_to_buffer(commands, *Image::from(info->image), copy.imageLayout,
                             buffer_of(commands, copy.addressRange), 1, &region);
  }
}

void api::cmd_update_memory(CommandBuffer& commands, const VkDeviceAddressRangeKHR& range, VkAddressCommandFlagsKHR,
                            VkDeviceSize size_bytes, const void* data) {
  if (size_bytes != 0) cmd_update_buffer(commands, buffer_of(commands, range), 0, size_bytes, data);
}

void api::cmd_fill_memory(CommandBuffer& commands, const VkDeviceAddressRangeKHR& range, VkAddressCommandFlagsKHR,
                          uint32_t value) {
  if (range.size != 0) cmd_fill_buffer(commands, buffer_of(commands, range), 0, range.size, value);
}

void api::cmd_copy_query_pool_results_to_memory(CommandBuffer& commands, QueryPool& pool, uint32_t first,
                                                uint32_t count, const VkStridedDeviceAddressRangeKHR& range,
                                                VkAddressCommandFlagsKHR, VkQueryResultFlags flags) {
  cmd_copy_query_pool_results(commands, pool, first, count, buffer_of(commands, range), 0, range.stride, flags);
}

}  // namespace retriever::icd
