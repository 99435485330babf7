// Copies between images and the application's memory, on the calling thread.
#include <span>

#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/memory/image.hpp"
#include "icd/memory/image_regions.hpp"
#include "texture/transfer/transfer.hpp"

namespace retriever::icd {
namespace {

template <class HostRegion>
VkBufferImageCopy2 as_buffer_copy(const HostRegion& region) {
  return blank<VkBufferImageCopy2>(VkDeviceSize{0}, region.memoryRowLength, region.memoryImageHeight,
                                   region.imageSubresource, region.imageOffset, region.imageExtent);
}

}  // namespace

VkResult api::copy_memory_to_image(Device&, const VkCopyMemoryToImageInfo& info) {
  const texture::Image& image = bound_image(info.dstImage);
  for (const VkMemoryToImageCopy& region : std::span(info.pRegions, info.regionCount)) {
    check_region(image, as_buffer_copy(region), VK_WHOLE_SIZE);
    const auto* memory = static_cast<const std::byte*>(region.pHostPointer);
    if (info.flags & VK_HOST_IMAGE_COPY_MEMCPY) {
      texture::copy_memory_to_subresources(memory, image, region.imageSubresource);
    } else {
      texture::copy_memory_to_image(memory, image, as_buffer_copy(region), nullptr);
    }
  }
  return VK_SUCCESS;
}

VkResult api::copy_image_to_memory(Device&, const VkCopyImageToMemoryInfo& info) {
  const texture::Image& image = bound_image(info.srcImage);
  for (const VkImageToMemoryCopy& region : std::span(info.pRegions, info.regionCount)) {
    check_region(image, as_buffer_copy(region), VK_WHOLE_SIZE);
    auto* memory = static_cast<std::byte*>(region.pHostPointer);
    if (info.flags & VK_HOST_IMAGE_COPY_MEMCPY) {
      texture::copy_subresources_to_memory(image, memory, region.imageSubresource);
    } else {
      texture::copy_image_to_memory(image, memory, as_buffer_copy(region), nullptr);
    }
  }
  return VK_SUCCESS;
}

VkResult api::copy_image_to_image(Device&, const VkCopyImageToImageInfo& info) {
  for (const VkImageCopy2& region : std::span(info.pRegions, info.regionCount)) {
    check_region(bound_image(info.srcImage), bound_image(info.dstImage), region);
    texture::copy_image(bound_image(info.srcImage), bound_image(info.dstImage), region, nullptr);
  }
  return VK_SUCCESS;
}

// Every layout is the same in memory.
VkResult api::transition_image_layout(Device&, uint32_t, const VkHostImageLayoutTransitionInfo*) { return VK_SUCCESS; }

}  // namespace retriever::icd
