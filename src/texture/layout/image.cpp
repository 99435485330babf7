#include "texture/layout/image.hpp"

#include <algorithm>

#include "base/align.hpp"
#include "base/error.hpp"

namespace retriever::texture {
namespace {

// Fragments are shaded in quads of 2x2 texels, and a view may make a texel of each compressed block.
constexpr uint32_t quad = 2;

uint32_t row_pitch_bytes(uint32_t used_bytes) {
  const uint32_t pitch = align_up(used_bytes, used_bytes < 256 ? 16 : 64);
  // At such a pitch the texels of a column would compete for a few sets of the processor's cache.
  return pitch % 512 == 0 ? pitch + 64 : pitch;
}

}  // namespace

Image::Image(const VkImageCreateInfo& info)
    : format_(&format::get_format(info.format)),
      type_(info.imageType),
      extent_(info.extent),
      levels_(info.mipLevels),
      layers_(info.arrayLayers),
      samples_(info.samples),
      disjoint_((info.flags & VK_IMAGE_CREATE_DISJOINT_BIT) != 0) {
  if (levels_ > max_levels) fail_unsupported("an image has %u mip levels, and the most is %u", levels_, max_levels);
  for (uint32_t plane = 0; plane < format_->plane_count; ++plane) {
    const format::Format& stored = format::get_format(format_->planes[plane]);
    uint64_t offset_bytes = 0;
    for (uint32_t level = 0; level < levels_; ++level) {
      const VkExtent3D size = extent(level, plane);
      const uint32_t columns = align_up(divide_up(size.width, stored.block_width), quad);
      const uint64_t rows = align_up(divide_up(size.height, stored.block_height), quad);
      const uint32_t pitch = row_pitch_bytes(columns * stored.size_bytes);
      layout_[plane][level] = {.offset_bytes = offset_bytes, .picture_bytes = rows * pitch, .row_pitch_bytes = pitch};
      offset_bytes = align_up(offset_bytes + rows * pitch * samples_ * size.depth * layers_, image_alignment_bytes);
    }
    plane_bytes_[plane] = align_up(offset_bytes + read_ahead_bytes, image_alignment_bytes);
  }
}

uint64_t Image::plane_offset_bytes(uint32_t plane) const {
  uint64_t offset_bytes = 0;
  for (uint32_t earlier = 0; earlier < plane; ++earlier) offset_bytes += plane_bytes_[earlier];
  return offset_bytes;
}

uint64_t Image::size_bytes() const { return plane_offset_bytes(format_->plane_count); }

void Image::bind(std::byte* memory) {
  for (uint32_t plane = 0; plane < format_->plane_count; ++plane) bind_plane(plane, memory + plane_offset_bytes(plane));
}

uint32_t Image::plane_of(VkImageAspectFlags aspect) const {
  if (aspect == VK_IMAGE_ASPECT_STENCIL_BIT) return format_->plane_count - 1;
  return aspect == VK_IMAGE_ASPECT_PLANE_2_BIT ? 2 : aspect == VK_IMAGE_ASPECT_PLANE_1_BIT ? 1 : 0;
}

VkExtent3D Image::extent(uint32_t level, uint32_t plane) const {
  const auto reduce = [&](uint32_t size, uint32_t chroma_shift) {
    return divide_up(std::max(size >> level, 1U), plane == 0 ? 1 : 1U << chroma_shift);
  };
  return {reduce(extent_.width, format_->chroma_shift_x), reduce(extent_.height, format_->chroma_shift_y),
          reduce(extent_.depth, 0)};
}

VkSubresourceLayout Image::subresource_layout(const VkImageSubresource& subresource) const {
  const uint32_t plane = plane_of(subresource.aspectMask);
  const Level& level = layout_[plane][subresource.mipLevel];
  const uint64_t slice_bytes = level.picture_bytes * samples_;
  const uint64_t layer_bytes = slice_bytes * extent(subresource.mipLevel).depth;
  return {
      .offset = (disjoint_ ? 0 : plane_offset_bytes(plane)) + level.offset_bytes + subresource.arrayLayer * layer_bytes,
      .size = layer_bytes,
      .rowPitch = level.row_pitch_bytes,
      .arrayPitch = layer_bytes,
      .depthPitch = slice_bytes};
}

Surface Image::surface(VkImageAspectFlags aspect, uint32_t level, uint32_t layer) const {
  const uint32_t plane = plane_of(aspect);
  const Level& layout = layout_[plane][level];
  const VkExtent3D size = extent(level, plane);
  const uint64_t layer_pitch_bytes = layout.picture_bytes * samples_;
  return {.address = plane_memory_[plane] + layout.offset_bytes + layer * layer_pitch_bytes,
          .format = format_->planes[plane],
          .width = size.width,
          .height = size.height,
          .row_pitch_bytes = layout.row_pitch_bytes,
          .layer_pitch_bytes = layer_pitch_bytes,
          .sample_pitch_bytes = layout.picture_bytes,
          .samples = samples_};
}

}  // namespace retriever::texture
