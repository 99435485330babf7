// Copies and clears of images. Each runs at once; large ones are shared among `workers`, which may be null.
// VK_REMAINING_ARRAY_LAYERS and VK_REMAINING_MIP_LEVELS are understood.
#pragma once

#include <vulkan/vulkan_core.h>

#include "base/worker_pool.hpp"
#include "texture/layout/image.hpp"

namespace retriever::texture {

void copy_image(const Image& source, const Image& destination, const VkImageCopy2& region, WorkerPool* workers);

// `memory` is the buffer's start, to which bufferOffset is added; for a host copy, the host pointer.
void copy_memory_to_image(const std::byte* memory, const Image& image, const VkBufferImageCopy2& region,
                          WorkerPool* workers);
void copy_image_to_memory(const Image& image, std::byte* memory, const VkBufferImageCopy2& region, WorkerPool* workers);

// VK_HOST_IMAGE_COPY_MEMCPY: whole subresources, as they lie in the image.
void copy_memory_to_subresources(const std::byte* memory, const Image& image, const VkImageSubresourceLayers& layers);
void copy_subresources_to_memory(const Image& image, std::byte* memory, const VkImageSubresourceLayers& layers);

void clear_image(const Image& image, const VkClearValue& value, const VkImageSubresourceRange& range,
                 WorkerPool* workers);
// Every sample of the area, in the surface's first `layer_count` layers.
void clear_surface(const Surface& surface, const VkClearValue& value, const VkRect2D& area, uint32_t layer_count,
                   WorkerPool* workers);

}  // namespace retriever::texture
