// A 2D image with its memory and a view of all of it. Between calls it is in VK_IMAGE_LAYOUT_GENERAL.
#pragma once

#include <cstddef>
#include <span>

#include "client/buffer.hpp"
#include "client/picture.hpp"

namespace client {

struct ImageDescription {
  uint32_t width = 1;
  uint32_t height = 1;
  VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
  // Zero means an attachment of the format's kind. The transfer usages are always added.
  VkImageUsageFlags usage = 0;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
  uint32_t levels = 1;
  uint32_t layers = 1;
  VkImageCreateFlags flags = 0;
};

class Image {
 public:
  Image() = default;
  Image(const Device& device, const ImageDescription& description);

  operator VkImage() const { return image_; }
  VkImageView view() const { return view_; }
  VkImageAspectFlags aspects() const;
  VkExtent2D extent(uint32_t level = 0) const;
  const ImageDescription& description() const { return description_; }

  // These copy all layers of a level, tightly packed, and wait. Aspect 0 means the format's first.
  void write(std::span<const std::byte> texels, uint32_t level = 0) const;
  Buffer read_back(size_t texel_bytes, VkImageAspectFlags aspect = 0, uint32_t level = 0) const;
  template <typename Texel>
  std::vector<Texel> read(VkImageAspectFlags aspect = 0, uint32_t level = 0) const {
    const Buffer buffer = read_back(sizeof(Texel), aspect, level);
    return {buffer.as<Texel>().begin(), buffer.as<Texel>().end()};
  }
  // Copies any regions in one submission, and waits.
  void write_regions(std::span<const std::byte> texels, std::span<const VkBufferImageCopy> regions) const;
  // For the R8G8B8A8 formats.
  Picture picture() const;

 private:
  void transition(VkCommandBuffer commands, VkImageLayout from, VkImageLayout to) const;
  VkBufferImageCopy whole_level(VkImageAspectFlags aspect, uint32_t level) const;

  const Device* device_ = nullptr;
  ImageDescription description_;
  Owned<VkDeviceMemory> memory_;
  Owned<VkImage> image_;
  Owned<VkImageView> view_;
};

// Repeats, and uses `filter` within and between all levels.
Owned<VkSampler> make_sampler(const Device& device, VkFilter filter = VK_FILTER_LINEAR);

}  // namespace client
