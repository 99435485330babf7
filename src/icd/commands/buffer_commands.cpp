// Copying, filling and updating buffers.
#include <algorithm>

#include "base/align.hpp"
#include "exec/executor.hpp"
#include "icd/api.hpp"
#include "icd/commands/command_buffer.hpp"
#include "icd/memory/buffer.hpp"

namespace retriever::icd {
namespace {

// Smaller pieces would not pay for waking a worker.
constexpr size_t piece_bytes = 1 << 20;

// Records work(offset_bytes, size_bytes) for each piece of a range.
template <class Work>
void record_pieces(CommandBuffer& commands, size_t size_bytes, Work work) {
  commands.list.add_action([size_bytes, work](exec::Executor& executor) {
    executor.workers().for_each(divide_up(size_bytes, piece_bytes), [&](uint32_t piece, unsigned) {
      const size_t offset_bytes = piece * piece_bytes;
      work(offset_bytes, std::min(piece_bytes, size_bytes - offset_bytes));
    });
  });
}

void record_copy(CommandBuffer& commands, std::byte* to, const std::byte* from, size_t size_bytes) {
  record_pieces(commands, size_bytes,
                [to, from](size_t offset, size_t size) { std::memmove(to + offset, from + offset, size); });
}

template <class Region>
void record_copies(CommandBuffer& commands, const Buffer& source, const Buffer& destination,
                   std::span<const Region> regions) {
  for (const Region& region : regions) {
    record_copy(commands, checked_address(destination, region.dstOffset, region.size),
                checked_address(source, region.srcOffset, region.size), region.size);
  }
}

}  // namespace

void api::cmd_copy_buffer2(CommandBuffer& commands, const VkCopyBufferInfo2& info) {
  record_copies(commands, *Buffer::from(info.srcBuffer), *Buffer::from(info.dstBuffer),
                std::span(info.pRegions, info.regionCount));
}

void api::cmd_copy_buffer(CommandBuffer& commands, Buffer& source, Buffer& destination, uint32_t count,
                          const VkBufferCopy* regions) {
  record_copies(commands, source, destination, std::span(regions, count));
}

void api::cmd_update_buffer(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes, VkDeviceSize size_bytes,
                            const void* data) {
  std::byte* address = checked_address(buffer, offset_bytes, size_bytes);
  const auto kept = commands.list.arena().copy(std::span(static_cast<const std::byte*>(data), size_bytes));
  record_copy(commands, address, kept.data(), size_bytes);
}

void api::cmd_fill_buffer(CommandBuffer& commands, Buffer& buffer, VkDeviceSize offset_bytes, VkDeviceSize size_bytes,
                          uint32_t value) {
  if (size_bytes == VK_WHOLE_SIZE) size_bytes = range_of(&buffer, offset_bytes).size();
  std::byte* address = checked_address(buffer, offset_bytes, size_bytes);
  record_pieces(commands, size_bytes, [address, value](size_t offset, size_t size) {
    std::fill_n(reinterpret_cast<uint32_t*>(address + offset), size / sizeof value, value);
  });
}

}  // namespace retriever::icd
