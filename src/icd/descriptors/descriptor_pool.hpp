// Descriptor sets, which are plain memory that shaders read when they run, and their pools.
#pragma once

#include "icd/descriptors/descriptor_update.hpp"
#include "icd/pool.hpp"

namespace retriever::icd {

class DescriptorSet : public Object<DescriptorSet, VkDescriptorSet> {
 public:
  DescriptorSet(std::shared_ptr<const SetShape> shape, uint32_t variable_count);

  SetMemory memory() { return {*shape_, {bytes_.data(), size_bytes_}}; }

  size_t index_in_pool = 0;

 private:
  const std::shared_ptr<const SetShape> shape_;
  const size_t size_bytes_;  // Without the null descriptor that stands in for a variable count of 0.
  std::vector<std::byte> bytes_;
};

// Only the number of sets limits it: the descriptors come from the heap.
class DescriptorPool : public Object<DescriptorPool, VkDescriptorPool> {
 public:
  DescriptorPool(const VkDescriptorPoolCreateInfo& info, const Allocator& allocator)
      : max_sets(info.maxSets), sets(allocator) {}

  const uint32_t max_sets;
  Pool<DescriptorSet> sets;
};

}  // namespace retriever::icd
