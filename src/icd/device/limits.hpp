// The limits that the API layer itself sets. Those of other rooms are stated in their own headers.
#pragma once

#include <vulkan/vulkan_core.h>

namespace retriever::icd {

constexpr uint32_t max_image_size = 16384;
constexpr uint32_t max_3d_image_size = 2048;
constexpr uint32_t max_image_layers = 2048;
VkSampleCountFlags sample_counts();

constexpr VkDeviceSize max_allocation_bytes = VkDeviceSize{1} << 32;
constexpr VkDeviceSize memory_alignment_bytes = 64;
// The most that a shader reaches through one descriptor.
constexpr uint32_t max_buffer_range_bytes = 1U << 30;
// The most that transform feedback writes through one binding.
constexpr VkDeviceSize max_feedback_bytes = UINT32_MAX;

constexpr uint32_t max_descriptors = 1U << 20;
constexpr uint32_t max_inline_block_bytes = 4096;

[[noreturn]] void fail_range(const char* what, uint64_t first, uint64_t count, uint64_t limit);

// Throws unless `count` things from number `first` on lie below `limit`.
inline void check_range(const char* what, uint32_t first, uint32_t count, uint64_t limit) {
  if (uint64_t{first} + count > limit) fail_range(what, first, count, limit);
}

}  // namespace retriever::icd
