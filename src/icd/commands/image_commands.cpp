// Copying, blitting, resolving and clearing images.
#include "exec/executor.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/commands/command_buffer.hpp"
#include "icd/device/device.hpp"
#include "icd/memory/buffer.hpp"
#include "icd/memory/image.hpp"
#include "icd/memory/image_regions.hpp"
#include "texture/transfer/blit.hpp"
#include "texture/transfer/resolve.hpp"
#include "texture/transfer/transfer.hpp"

namespace retriever::icd {
namespace {

// Records run(region, workers) for each region.
template <class Region, class Run>
void record_regions(CommandBuffer& commands, const Region* regions, uint32_t count, Run run) {
  commands.list.add_action(
      [kept = commands.list.arena().copy(std::span(regions, count)), run](exec::Executor& executor) {
        for (const Region& region : kept) run(region, &executor.workers());
      });
}

VkImageCopy2 upgrade(const VkImageCopy& region) {
  return blank<VkImageCopy2>(region.srcSubresource, region.srcOffset, region.dstSubresource, region.dstOffset,
                             region.extent);
}

VkImageResolve2 upgrade(const VkImageResolve& region) {
  return blank<VkImageResolve2>(region.srcSubresource, region.srcOffset, region.dstSubresource, region.dstOffset,
                                region.extent);
}

VkBufferImageCopy2 upgrade(const VkBufferImageCopy& region) {
  return blank<VkBufferImageCopy2>(region.bufferOffset, region.bufferRowLength, region.bufferImageHeight,
                                   region.imageSubresource, region.imageOffset, region.imageExtent);
}

VkImageBlit2 upgrade(const VkImageBlit& region) {
  return {.sType = VK_STRUCTURE_TYPE_IMAGE_BLIT_2,
          .srcSubresource = region.srcSubresource,
          .srcOffsets = {region.srcOffsets[0], region.srcOffsets[1]},
          .dstSubresource = region.dstSubresource,
          .dstOffsets = {region.dstOffsets[0], region.dstOffsets[1]}};
}

template <class Region>
auto upgrade(const Region* regions, uint32_t count) {
  std::vector<decltype(upgrade(*regions))> upgraded;
  upgraded.reserve(count);
  for (const Region& region : std::span(regions, count)) upgraded.push_back(upgrade(region));
  return upgraded;
}

template <class Info>
void check_regions(const Info& info) {
  for (const auto& region : std::span(info.pRegions, info.regionCount))
    check_region(bound_image(info.srcImage), bound_image(info.dstImage), region);
}

void check_regions(VkImage image, VkBuffer buffer, std::span<const VkBufferImageCopy2> regions) {
  for (const VkBufferImageCopy2& region : regions)
    check_region(bound_image(image), region, Buffer::from(buffer)->size_bytes);
}

void record_clear(CommandBuffer& commands, Image& image, VkClearValue value, const VkImageSubresourceRange* ranges,
                  uint32_t count) {
  for (const VkImageSubresourceRange& range : std::span(ranges, count)) check_cleared_range(image.texels, range);
  record_regions(
      commands, ranges, count,
      [&texels = bound_image(image.handle()), value](const VkImageSubresourceRange& range, WorkerPool* workers) {
        texture::clear_image(texels, value, range, workers);
      });
}

}  // namespace

void api::cmd_copy_image2(CommandBuffer& commands, const VkCopyImageInfo2& info) {
  check_regions(info);
  const auto run = [&source = bound_image(info.srcImage), &destination = bound_image(info.dstImage)](
                       const VkImageCopy2& region, WorkerPool* workers) {
    texture::copy_image(source, destination, region, workers);
  };
  record_regions(commands, info.pRegions, info.regionCount, run);
}

void api::cmd_copy_buffer_to_image2(CommandBuffer& commands, const VkCopyBufferToImageInfo2& info) {
  check_regions(info.dstImage, info.srcBuffer, {info.pRegions, info.regionCount});
  const auto run = [memory = checked_address(*Buffer::from(info.srcBuffer), 0, 0), &image = bound_image(info.dstImage)](
                       const VkBufferImageCopy2& region, WorkerPool* workers) {
    texture::copy_memory_to_image(memory, image, region, workers);
  };
  record_regions(commands, info.pRegions, info.regionCount, run);
}

void api::cmd_copy_image_to_buffer2(CommandBuffer& commands, const VkCopyImageToBufferInfo2& info) {
  check_regions(info.srcImage, info.dstBuffer, {info.pRegions, info.regionCount});
  const auto run = [memory = checked_address(*Buffer::from(info.dstBuffer), 0, 0), &image = bound_image(info.srcImage)](
                       const VkBufferImageCopy2& region, WorkerPool* workers) {
    texture::copy_image_to_memory(image, memory, region, workers);
  };
  record_regions(commands, info.pRegions, info.regionCount, run);
}

void api::cmd_blit_image2(CommandBuffer& commands, const VkBlitImageInfo2& info) {
  check_regions(info);
  const auto run = [&routines = commands.device.routines, &source = bound_image(info.srcImage),
                    &destination = bound_image(info.dstImage),
                    filter = info.filter](const VkImageBlit2& region, WorkerPool* workers) {
    texture::blit_image(routines, source, destination, region, filter, workers);
  };
  record_regions(commands, info.pRegions, info.regionCount, run);
}

void api::cmd_resolve_image2(CommandBuffer& commands, const VkResolveImageInfo2& info) {
  check_regions(info);
  texture::ResolveModes modes;
  if (auto* given = find_in_chain<VkResolveImageModeInfoKHR>(info.pNext))
    modes = {given->resolveMode, given->stencilResolveMode};
  const auto run = [&routines = commands.device.routines, &source = bound_image(info.srcImage),
                    &destination = bound_image(info.dstImage),
                    modes](const VkImageResolve2& region, WorkerPool* workers) {
    texture::resolve_image(routines, source, destination, region, workers, modes);
  };
  record_regions(commands, info.pRegions, info.regionCount, run);
}

void api::cmd_clear_color_image(CommandBuffer& commands, Image& image, VkImageLayout, const VkClearColorValue& value,
                                uint32_t count, const VkImageSubresourceRange* ranges) {
  record_clear(commands, image, {.color = value}, ranges, count);
}

void api::cmd_clear_depth_stencil_image(CommandBuffer& commands, Image& image, VkImageLayout,
                                        const VkClearDepthStencilValue& value, uint32_t count,
                                        const VkImageSubresourceRange* ranges) {
  record_clear(commands, image, {.depthStencil = value}, ranges, count);
}

void api::cmd_copy_image(CommandBuffer& commands, Image& source, VkImageLayout source_layout, Image& destination,
                         VkImageLayout destination_layout, uint32_t count, const VkImageCopy* regions) {
  cmd_copy_image2(commands, blank<VkCopyImageInfo2>(source.handle(), source_layout, destination.handle(),
                                                    destination_layout, count, upgrade(regions, count).data()));
}

void api::cmd_copy_buffer_to_image(CommandBuffer& commands, Buffer& buffer, Image& image, VkImageLayout layout,
                                   uint32_t count, const VkBufferImageCopy* regions) {
  cmd_copy_buffer_to_image2(commands, blank<VkCopyBufferToImageInfo2>(buffer.handle(), image.handle(), layout, count,
                                                                      upgrade(regions, count).data()));
}

void api::cmd_copy_image_to_buffer(CommandBuffer& commands, Image& image, VkImageLayout layout, Buffer& buffer,
                                   uint32_t count, const VkBufferImageCopy* regions) {
  cmd_copy_image_to_buffer2(commands, blank<VkCopyImageToBufferInfo2>(image.handle(), layout, buffer.handle(), count,
                                                                      upgrade(regions, count).data()));
}

void api::cmd_blit_image(CommandBuffer& commands, Image& source, VkImageLayout source_layout, Image& destination,
                         VkImageLayout destination_layout, uint32_t count, const VkImageBlit* regions,
                         VkFilter filter) {
  cmd_blit_image2(commands, blank<VkBlitImageInfo2>(source.handle(), source_layout, destination.handle(),
                                                    destination_layout, count, upgrade(regions, count).data(), filter));
}

void api::cmd_resolve_image(CommandBuffer& commands, Image& source, VkImageLayout source_layout, Image& destination,
                            VkImageLayout destination_layout, uint32_t count, const VkImageResolve* regions) {
  cmd_resolve_image2(commands, blank<VkResolveImageInfo2>(source.handle(), source_layout, destination.handle(),
                                                          destination_layout, count, upgrade(regions, count).data()));
}

}  // namespace retriever::icd
