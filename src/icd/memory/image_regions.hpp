// Checks that the regions of a transfer lie inside their images and buffers. Each throws an invalid Error if not.
#pragma once

#include "texture/layout/image.hpp"

namespace retriever::icd {

void check_region(const texture::Image& source, const texture::Image& destination, const VkImageCopy2& region);
void check_region(const texture::Image& source, const texture::Image& destination, const VkImageBlit2& region);
void check_region(const texture::Image& source, const texture::Image& destination, const VkImageResolve2& region);
void check_region(const texture::Image& image, const VkBufferImageCopy2& region, VkDeviceSize buffer_bytes);
void check_cleared_range(const texture::Image& image, const VkImageSubresourceRange& range);
void check_viewed_range(const texture::Image& image, const VkImageSubresourceRange& range);

}  // namespace retriever::icd
