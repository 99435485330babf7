#include "icd/memory/image_regions.hpp"

#include <bit>
#include <cinttypes>

#include "base/align.hpp"
#include "base/error.hpp"
#include "icd/device/limits.hpp"
#include "texture/transfer/bands.hpp"

namespace retriever::icd {
namespace {

using texture::Image;

// A size in blocks, which are texels unless the format is compressed, and in layers or slices.
struct Blocks {
  uint64_t columns;
  uint64_t rows;
  uint64_t slices;
};

const format::Format& stored_format(const Image& image, VkImageAspectFlags aspect) {
  const uint32_t plane = image.plane_of(aspect);
  if (!std::has_single_bit(aspect) || plane >= image.format().plane_count)
    fail_invalid("0x%x is not one aspect of the image", aspect);
  return format::get_format(image.format().planes[plane]);
}

// A count of all ones is VK_REMAINING_MIP_LEVELS or VK_REMAINING_ARRAY_LAYERS.
void check_count(const char* what, uint32_t first, uint32_t count, uint32_t all) {
  check_range(what, first, count == ~0U ? 1 : std::max(count, 1U), all);
}

Blocks blocks_of(const Image& image, VkImageAspectFlags aspect, const VkImageSubresourceLayers& layers,
                 VkExtent3D extent) {
  const format::Format& stored = stored_format(image, aspect);
  const bool is_3d = image.type() == VK_IMAGE_TYPE_3D;
  check_count("array layer", layers.baseArrayLayer, is_3d ? 1 : layers.layerCount, image.layers());
  return {divide_up(uint64_t{extent.width}, stored.block_width),
          divide_up(uint64_t{extent.height}, stored.block_height),
          is_3d ? extent.depth : image.layer_count(layers.baseArrayLayer, layers.layerCount)};
}

void check_box(const char* role, const Image& image, VkImageAspectFlags aspect, const VkImageSubresourceLayers& layers,
               VkOffset3D offset, const Blocks& box) {
  const format::Format& stored = stored_format(image, aspect);
  check_count("mip level", layers.mipLevel, 1, image.levels());
  const VkExtent3D size = image.extent(layers.mipLevel, image.plane_of(aspect));
  const uint64_t slices = uint64_t{size.depth} * image.layers();
  if (offset.x >= 0 && offset.y >= 0 && offset.z >= 0 &&
      offset.x / stored.block_width + box.columns <= divide_up(size.width, stored.block_width) &&
      offset.y / stored.block_height + box.rows <= divide_up(size.height, stored.block_height) &&
      uint64_t{layers.baseArrayLayer} + offset.z + box.slices <= slices) {
    return;
  }
  fail_invalid("a region of %" PRIu64 "x%" PRIu64 "x%" PRIu64 " at (%d, %d, %" PRId64
               ") leaves mip level %u of the %s, which is %ux%ux%" PRIu64,
               box.columns * stored.block_width, box.rows * stored.block_height, box.slices, offset.x, offset.y,
               int64_t{layers.baseArrayLayer} + offset.z, layers.mipLevel, role, size.width, size.height, slices);
}

void check_uncompressed(const Image& image, VkImageAspectFlags aspect) {
  if (stored_format(image, aspect).block_width != 1) fail_invalid("the command cannot write a format of blocks");
}

// For copies and resolves, which have the same members.
template <class Region>
void check_both_boxes(const Image& source, const Image& destination, const Region& region) {
  const VkImageAspectFlags aspects = region.srcSubresource.aspectMask;
  texture::for_each_aspect(aspects, [&](VkImageAspectFlags aspect) {
    const VkImageAspectFlags target = aspect == aspects ? region.dstSubresource.aspectMask : aspect;
    const unsigned from_bytes = stored_format(source, aspect).size_bytes;
    const unsigned to_bytes = stored_format(destination, target).size_bytes;
    if (from_bytes != to_bytes)
      fail_invalid("the source has texel blocks of %u bytes, and the destination of %u", from_bytes, to_bytes);
    const Blocks box = blocks_of(source, aspect, region.srcSubresource, region.extent);
    check_box("source", source, aspect, region.srcSubresource, region.srcOffset, box);
    check_box("destination", destination, target, region.dstSubresource, region.dstOffset, box);
  });
}

void check_corners(const char* role, const Image& image, VkImageAspectFlags aspect,
                   const VkImageSubresourceLayers& layers, const VkOffset3D (&corners)[2]) {
  const auto [a, b] = corners;
  const auto distance = [](int64_t from, int64_t to) { return static_cast<uint32_t>(std::abs(to - from)); };
  Blocks box = blocks_of(image, aspect, layers, {distance(a.x, b.x), distance(a.y, b.y), 1});
  box.slices *= distance(a.z, b.z);
  check_box(role, image, aspect, layers, {std::min(a.x, b.x), std::min(a.y, b.y), std::min(a.z, b.z)}, box);
}

}  // namespace

void check_region(const Image& source, const Image& destination, const VkImageCopy2& region) {
  if (source.samples() != destination.samples())
    fail_invalid("the source has %u samples, and the destination %u", source.samples(), destination.samples());
  check_both_boxes(source, destination, region);
}

void check_region(const Image& source, const Image& destination, const VkImageResolve2& region) {
  texture::for_each_aspect(region.srcSubresource.aspectMask, [&](VkImageAspectFlags aspect) {
    check_uncompressed(source, aspect);
    check_uncompressed(destination, aspect);
  });
  check_both_boxes(source, destination, region);
}

void check_region(const Image& source, const Image& destination, const VkImageBlit2& region) {
  texture::for_each_aspect(region.dstSubresource.aspectMask, [&](VkImageAspectFlags aspect) {
    check_uncompressed(destination, aspect);
    check_corners("source", source, aspect, region.srcSubresource, region.srcOffsets);
    check_corners("destination", destination, aspect, region.dstSubresource, region.dstOffsets);
  });
}

void check_region(const Image& image, const VkBufferImageCopy2& region, VkDeviceSize buffer_bytes) {
  const VkImageSubresourceLayers& layers = region.imageSubresource;
  const Blocks box = blocks_of(image, layers.aspectMask, layers, region.imageExtent);
  check_box("image", image, layers.aspectMask, layers, region.imageOffset, box);
  if (box.columns == 0 || box.rows == 0 || box.slices == 0) return;

  const Blocks given = blocks_of(image, layers.aspectMask, layers, {region.bufferRowLength, region.bufferImageHeight});
  const __uint128_t row_blocks = given.columns != 0 ? given.columns : box.columns;
  const __uint128_t picture_rows = given.rows != 0 ? given.rows : box.rows;
  const __uint128_t last_row = (box.slices * image.samples() - 1) * picture_rows + box.rows - 1;
  const __uint128_t size_bytes =
      (last_row * row_blocks + box.columns) * stored_format(image, layers.aspectMask).size_bytes;
  if (region.bufferOffset + size_bytes <= buffer_bytes) return;
  fail_invalid("%" PRIu64 " bytes at offset %" PRIu64 " do not fit in a buffer of %" PRIu64 " bytes",
               static_cast<uint64_t>(std::min<__uint128_t>(size_bytes, UINT64_MAX)), region.bufferOffset, buffer_bytes);
}

void check_cleared_range(const Image& image, const VkImageSubresourceRange& range) {
  texture::for_each_aspect(range.aspectMask, [&](VkImageAspectFlags aspect) { check_uncompressed(image, aspect); });
  check_count("mip level", range.baseMipLevel, range.levelCount, image.levels());
  check_count("array layer", range.baseArrayLayer, range.layerCount, image.layers());
}

// The slices of a 3D image are the layers of its 2D views.
void check_viewed_range(const Image& image, const VkImageSubresourceRange& range) {
  check_count("mip level", range.baseMipLevel, range.levelCount, image.levels());
  check_count("array layer", range.baseArrayLayer, range.layerCount,
              image.extent(range.baseMipLevel).depth * image.layers());
}

}  // namespace retriever::icd
