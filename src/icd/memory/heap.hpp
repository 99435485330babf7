// The one heap: its size, how much of it the process uses, and how much it could use now.
#pragma once

#include <vulkan/vulkan_core.h>

namespace retriever::icd {

VkDeviceSize heap_size_bytes();
VkDeviceSize page_bytes();

// Counts memory of any of the process's devices. It is negative for memory that is freed.
void add_heap_usage(int64_t size_bytes);

}  // namespace retriever::icd
