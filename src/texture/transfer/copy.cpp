#include <cstring>

#include "texture/transfer/bands.hpp"
#include "texture/transfer/transfer.hpp"

namespace retriever::texture {
namespace {

// The corner of a box of blocks, in an image or in a buffer. Each sample of a slice is a picture.
struct Corner {
  std::byte* address;
  uint64_t row_pitch_bytes;
  uint64_t picture_pitch_bytes;
};

struct Box {
  uint64_t row_bytes;
  uint32_t rows;
  uint32_t pictures;
};

const format::Format& plane_format(const Image& image, VkImageAspectFlags aspect) {
  return format::get_format(image.format().planes[image.plane_of(aspect)]);
}

Corner corner_of(const Image& image, VkImageAspectFlags aspect, const VkImageSubresourceLayers& layers,
                 VkOffset3D offset) {
  const format::Format& stored = plane_format(image, aspect);
  const Surface surface = image.surface(aspect, layers.mipLevel, layers.baseArrayLayer + offset.z);
  const uint64_t row = offset.y / stored.block_height;
  const uint64_t column = offset.x / stored.block_width;
  return {surface.address + row * surface.row_pitch_bytes + column * stored.size_bytes, surface.row_pitch_bytes,
          surface.sample_pitch_bytes};
}

Box box_of(const Image& image, VkImageAspectFlags aspect, const VkImageSubresourceLayers& layers, VkExtent3D extent) {
  const format::Format& stored = plane_format(image, aspect);
  const uint32_t slices =
      image.type() == VK_IMAGE_TYPE_3D ? extent.depth : image.layer_count(layers.baseArrayLayer, layers.layerCount);
  return {uint64_t{divide_up(extent.width, stored.block_width)} * stored.size_bytes,
          divide_up(extent.height, stored.block_height), slices * image.samples()};
}

Corner corner_in_memory(std::byte* memory, const Image& image, const VkBufferImageCopy2& region) {
  const VkExtent3D whole{region.bufferRowLength != 0 ? region.bufferRowLength : region.imageExtent.width,
                         region.bufferImageHeight != 0 ? region.bufferImageHeight : region.imageExtent.height, 1};
  const Box box = box_of(image, region.imageSubresource.aspectMask, region.imageSubresource, whole);
  return {memory + region.bufferOffset, box.row_bytes, box.row_bytes * box.rows};
}

void copy_box(const Corner& from, const Corner& to, const Box& box, WorkerPool* workers) {
  for_each_band(workers, box.pictures, box.rows, box.row_bytes, [&](Band band) {
    const std::byte* source = from.address + band.picture * from.picture_pitch_bytes;
    std::byte* destination = to.address + band.picture * to.picture_pitch_bytes;
    for (uint32_t row = band.first_row; row < band.first_row + band.row_count; ++row) {
      std::memmove(destination + row * to.row_pitch_bytes, source + row * from.row_pitch_bytes, box.row_bytes);
    }
  });
}

std::span<std::byte> bytes_of(const Image& image, const VkImageSubresourceLayers& layers) {
  const uint64_t layer_bytes = image.subresource_layout({layers.aspectMask, layers.mipLevel, 0}).size;
  return {image.surface(layers.aspectMask, layers.mipLevel, layers.baseArrayLayer).address,
          layer_bytes * image.layer_count(layers.baseArrayLayer, layers.layerCount)};
}

}  // namespace

void copy_image(const Image& source, const Image& destination, const VkImageCopy2& region, WorkerPool* workers) {
  const VkImageAspectFlags aspects = region.srcSubresource.aspectMask;
  for_each_aspect(aspects, [&](VkImageAspectFlags aspect) {
    const VkImageAspectFlags target = aspect == aspects ? region.dstSubresource.aspectMask : aspect;
    copy_box(corner_of(source, aspect, region.srcSubresource, region.srcOffset),
             corner_of(destination, target, region.dstSubresource, region.dstOffset),
             box_of(source, aspect, region.srcSubresource, region.extent), workers);
  });
}

void copy_memory_to_image(const std::byte* memory, const Image& image, const VkBufferImageCopy2& region,
                          WorkerPool* workers) {
  const VkImageSubresourceLayers& layers = region.imageSubresource;
  copy_box(corner_in_memory(const_cast<std::byte*>(memory), image, region),
           corner_of(image, layers.aspectMask, layers, region.imageOffset),
           box_of(image, layers.aspectMask, layers, region.imageExtent), workers);
}

void copy_image_to_memory(const Image& image, std::byte* memory, const VkBufferImageCopy2& region,
                          WorkerPool* workers) {
  const VkImageSubresourceLayers& layers = region.imageSubresource;
  copy_box(corner_of(image, layers.aspectMask, layers, region.imageOffset), corner_in_memory(memory, image, region),
           box_of(image, layers.aspectMask, layers, region.imageExtent), workers);
}

void copy_memory_to_subresources(const std::byte* memory, const Image& image, const VkImageSubresourceLayers& layers) {
  const std::span<std::byte> bytes = bytes_of(image, layers);
  std::memcpy(bytes.data(), memory, bytes.size());
}

void copy_subresources_to_memory(const Image& image, std::byte* memory, const VkImageSubresourceLayers& layers) {
  const std::span<std::byte> bytes = bytes_of(image, layers);
  std::memcpy(memory, bytes.data(), bytes.size());
}

}  // namespace retriever::texture
