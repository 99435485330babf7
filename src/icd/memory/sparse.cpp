// The core commands of sparse resources. No format is sparse and no queue binds sparsely.
#include "base/error.hpp"
#include "icd/api.hpp"

namespace retriever::icd {

void api::get_physical_device_sparse_image_format_properties(PhysicalDevice&, VkFormat, VkImageType,
                                                             VkSampleCountFlagBits, VkImageUsageFlags, VkImageTiling,
                                                             uint32_t* count, VkSparseImageFormatProperties*) {
  *count = 0;
}

void api::get_physical_device_sparse_image_format_properties2(PhysicalDevice&,
                                                              const VkPhysicalDeviceSparseImageFormatInfo2&,
                                                              uint32_t* count, VkSparseImageFormatProperties2*) {
  *count = 0;
}

void api::get_image_sparse_memory_requirements(Device&, Image&, uint32_t* count, VkSparseImageMemoryRequirements*) {
  *count = 0;
}

void api::get_image_sparse_memory_requirements2(Device&, const VkImageSparseMemoryRequirementsInfo2&, uint32_t* count,
                                                VkSparseImageMemoryRequirements2*) {
  *count = 0;
}

void api::get_device_image_sparse_memory_requirements(Device&, const VkDeviceImageMemoryRequirements&, uint32_t* count,
                                                      VkSparseImageMemoryRequirements2*) {
  *count = 0;
}

VkResult api::queue_bind_sparse(Queue&, uint32_t, const VkBindSparseInfo*, Fence*) {
  fail_unsupported("sparse binding is not supported");
}

}  // namespace retriever::icd
