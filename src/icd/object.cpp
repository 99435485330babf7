#include "icd/object.hpp"

#include <vulkan/vk_icd.h>

#include "base/os/stack.hpp"

namespace retriever::icd {

static_assert(ICD_LOADER_MAGIC == 0x01CDC0DE);

void* Allocator::allocate(size_t size_bytes, VkSystemAllocationScope scope) const {
  static_assert(alignment_bytes <= __STDCPP_DEFAULT_NEW_ALIGNMENT__);
  if (!callbacks_.pfnAllocation) return ::operator new(size_bytes);
  void* storage = nullptr;
  os::on_callers_stack(
      [&] { storage = callbacks_.pfnAllocation(callbacks_.pUserData, size_bytes, alignment_bytes, scope); });
  if (!storage) throw std::bad_alloc();
  return storage;
}

void Allocator::free(void* storage) const {
  if (callbacks_.pfnFree) {
    os::on_callers_stack([&] { callbacks_.pfnFree(callbacks_.pUserData, storage); });
  } else {
    ::operator delete(storage);
  }
}

}  // namespace retriever::icd
