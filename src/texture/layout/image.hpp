// Where an image's planes, mip levels, layers and samples lie in its memory.
#pragma once

#include <vulkan/vulkan_core.h>

#include <algorithm>
#include <array>
#include <cstddef>

#include "format/format.hpp"
#include "texture/layout/surface.hpp"

namespace retriever::texture {

constexpr uint32_t max_levels = 15;  // For 16384 texels.
constexpr uint64_t image_alignment_bytes = 64;
// An image has this much memory after its last texel, since routines read a texel together with those to its right.
constexpr uint32_t read_ahead_bytes = 128;
// Routines address an image with 32-bit offsets. The caller refuses a larger one.
constexpr uint64_t max_image_bytes = uint64_t{1} << 31;

// A plane holds its levels one after another, a level its layers or slices, and a layer its samples.
class Image {
 public:
  // Reads neither pNext nor the queue families. Throws for a format that the table lacks.
  explicit Image(const VkImageCreateInfo& info);

  uint64_t size_bytes() const;
  void bind(std::byte* memory);
  // For disjoint images.
  uint64_t plane_size_bytes(uint32_t plane) const { return plane_bytes_[plane]; }
  void bind_plane(uint32_t plane, std::byte* memory) { plane_memory_[plane] = memory; }

  // The plane of one aspect bit.
  uint32_t plane_of(VkImageAspectFlags aspect) const;
  // `size` is also the size of a host copy with VK_HOST_IMAGE_COPY_MEMCPY.
  VkSubresourceLayout subresource_layout(const VkImageSubresource& subresource) const;
  // From that layer or slice on, in the plane's format. For an attachment, put the view's colour format in its place.
  Surface surface(VkImageAspectFlags aspect, uint32_t level, uint32_t layer = 0) const;

  const format::Format& format() const { return *format_; }
  VkImageType type() const { return type_; }
  VkExtent3D extent(uint32_t level = 0, uint32_t plane = 0) const;
  uint32_t levels() const { return levels_; }
  uint32_t layers() const { return layers_; }
  uint32_t samples() const { return samples_; }
  // These two understand VK_REMAINING_MIP_LEVELS and VK_REMAINING_ARRAY_LAYERS.
  uint32_t level_count(uint32_t first, uint32_t count) const { return std::min(count, levels_ - first); }
  uint32_t layer_count(uint32_t first, uint32_t count) const { return std::min(count, layers_ - first); }

 private:
  struct Level {
    uint64_t offset_bytes = 0;
    uint64_t picture_bytes = 0;
    uint32_t row_pitch_bytes = 0;
  };

  uint64_t plane_offset_bytes(uint32_t plane) const;

  const format::Format* format_;
  VkImageType type_;
  VkExtent3D extent_;
  uint32_t levels_;
  uint32_t layers_;
  uint32_t samples_;
  bool disjoint_;
  std::array<std::array<Level, max_levels>, 3> layout_{};
  std::array<uint64_t, 3> plane_bytes_{};
  std::array<std::byte*, 3> plane_memory_{};
};

}  // namespace retriever::texture
