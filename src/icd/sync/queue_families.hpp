// The queue families. They differ only in what they let an application record.
#pragma once

#include <vulkan/vulkan_core.h>

#include <span>

namespace retriever::icd {

std::span<const VkQueueFamilyProperties> queue_families();

}  // namespace retriever::icd
