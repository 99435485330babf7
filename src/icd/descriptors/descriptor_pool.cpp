#include "icd/descriptors/descriptor_pool.hpp"

#include <algorithm>
#include <cstring>

#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/device/device.hpp"
#include "icd/failure.hpp"

namespace retriever::icd {

DescriptorSet::DescriptorSet(std::shared_ptr<const SetShape> shape, uint32_t variable_count)
    : shape_(std::move(shape)), size_bytes_(shape_->size_bytes(variable_count)) {
  const DescriptorBinding* cut =
      shape_->has_variable_count && shape_->bindings.back().is_cut ? &shape_->bindings.back() : nullptr;
  bytes_.resize(size_bytes_ + (cut && variable_count == 0 ? cut->stride_bytes : 0));
  if (cut) {
    const uint32_t last = std::clamp(variable_count, 1U, cut->count) - 1;
    std::memcpy(&bytes_[cut->offset_bytes - sizeof last], &last, sizeof last);
  }
  write_immutable_samplers(memory());
}

VkResult api::create_descriptor_pool(Device& device, const VkDescriptorPoolCreateInfo& info, Callbacks callbacks,
                                     VkDescriptorPool* handle) {
  return create<DescriptorPool>(device, callbacks, handle, info, Allocator(callbacks, device.allocator));
}

void api::destroy_descriptor_pool(Device& device, DescriptorPool* pool, Callbacks callbacks) {
  destroy(device, pool, callbacks);
}

VkResult api::reset_descriptor_pool(Device&, DescriptorPool& pool, VkDescriptorPoolResetFlags) {
  pool.sets.clear();
  return VK_SUCCESS;
}

VkResult api::allocate_descriptor_sets(Device&, const VkDescriptorSetAllocateInfo& info, VkDescriptorSet* handles) {
  DescriptorPool& pool = *DescriptorPool::from(info.descriptorPool);
  auto* variable = find_in_chain<VkDescriptorSetVariableDescriptorCountAllocateInfo>(info.pNext);
  pool.sets.allocate({handles, info.descriptorSetCount}, [&](const Allocator& allocator, size_t index) {
    if (pool.sets.members().size() >= pool.max_sets) throw Failure{VK_ERROR_OUT_OF_POOL_MEMORY};
    const uint32_t variable_count = variable && variable->descriptorSetCount ? variable->pDescriptorCounts[index] : 0;
    return allocator.make<DescriptorSet>(VK_SYSTEM_ALLOCATION_SCOPE_OBJECT,
                                         DescriptorSetLayout::from(info.pSetLayouts[index])->shape, variable_count);
  });
  return VK_SUCCESS;
}

VkResult api::free_descriptor_sets(Device&, DescriptorPool& pool, uint32_t count, const VkDescriptorSet* handles) {
  pool.sets.free({handles, count});
  return VK_SUCCESS;
}

}  // namespace retriever::icd
