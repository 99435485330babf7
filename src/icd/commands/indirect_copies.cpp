// Copies whose addresses and regions are read from memory when they run.
#include <cstring>

#include "base/error.hpp"
#include "exec/executor.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/commands/command_buffer.hpp"
#include "icd/memory/buffer.hpp"
#include "icd/memory/image.hpp"
#include "icd/memory/image_regions.hpp"
#include "texture/transfer/transfer.hpp"

namespace retriever::icd {
namespace {

// Records run(copy, executor) for each.
template <class Copy, class Run>
void record_copies(CommandBuffer& commands, uint32_t count, VkStridedDeviceAddressRangeKHR range, Run run) {
  if (count != 0 && (count - 1) * __uint128_t{range.stride} + sizeof(Copy) > range.size)
    fail_invalid("%u copies do not fit in their range of addresses", count);
  commands.list.add_action([count, range, run](exec::Executor& executor) {
    for (uint32_t index = 0; index < count; ++index) {
      Copy copy;
      std::memcpy(&copy, host_address(range.address + index * range.stride), sizeof copy);
      run(copy, executor);
    }
  });
}

}  // namespace

void api::cmd_copy_memory_indirect(CommandBuffer& commands, const VkCopyMemoryIndirectInfoKHR& info) {
  using Copy = VkCopyMemoryIndirectCommandKHR;
  record_copies<Copy>(commands, info.copyCount, info.copyAddressRange, [](const Copy& copy, exec::Executor&) {
    if (copy.size != 0) std::memmove(host_address(copy.dstAddress), host_address(copy.srcAddress), copy.size);
  });
}

void api::cmd_copy_memory_to_image_indirect(CommandBuffer& commands, const VkCopyMemoryToImageIndirectInfoKHR& info) {
  using Copy = VkCopyMemoryToImageIndirectCommandKHR;
  const auto run = [&image = bound_image(info.dstImage)](const Copy& copy, exec::Executor& executor) {
    auto region = blank<VkBufferImageCopy2>(VkDeviceSize{0}, copy.bufferRowLength, copy.bufferImageHeight,
                                            copy.imageSubresource, copy.imageOffset, copy.imageExtent);
    // The slices of a 3D image are given as layers.
    if (VkImageSubresourceLayers& layers = region.imageSubresource; image.type() == VK_IMAGE_TYPE_3D) {
      region.imageOffset.z = static_cast<int32_t>(std::exchange(layers.baseArrayLayer, 0));
      region.imageExtent.depth = std::exchange(layers.layerCount, 1);
      if (region.imageExtent.depth == VK_REMAINING_ARRAY_LAYERS && layers.mipLevel < image.levels())
        region.imageExtent.depth = image.extent(layers.mipLevel).depth - region.imageOffset.z;
    }
    check_region(image, region, VK_WHOLE_SIZE);
    texture::copy_memory_to_image(host_address(copy.srcAddress), image, region, &executor.workers());
  };
  record_copies<Copy>(commands, info.copyCount, info.copyAddressRange, run);
}

}  // namespace retriever::icd
