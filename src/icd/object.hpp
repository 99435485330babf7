// What every Vulkan object shares: a handle that is its address, and storage from the application's callbacks.
#pragma once

#include <vulkan/vulkan_core.h>

#include <forward_list>
#include <new>
#include <utility>

namespace retriever::icd {

using Callbacks = const VkAllocationCallbacks*;

// No object has virtual functions, so this base lies at the address that the handle holds.
class AnyObject {
 public:
  AnyObject() = default;
  AnyObject(const AnyObject&) = delete;
  AnyObject& operator=(const AnyObject&) = delete;

  struct PrivateValue {
    uint64_t slot;
    uint64_t value;
  };

  // The loader checks this value, and then puts its dispatch table here.
  uintptr_t loader_data = 0x01CDC0DE;
  std::forward_list<PrivateValue> private_values;
};

template <class Self, class VulkanHandle>
class Object : public AnyObject {
 public:
  using Handle = VulkanHandle;

  static Self* from(Handle handle) { return reinterpret_cast<Self*>(handle); }
  Handle handle() { return reinterpret_cast<Handle>(this); }
};

class Allocator {
 public:
  Allocator() = default;
  // The callbacks given with a command, or else those of the object's parent.
  Allocator(Callbacks callbacks, const Allocator& parent) : callbacks_(callbacks ? *callbacks : parent.callbacks_) {}

  template <class T, class... Arguments>
  T* make(VkSystemAllocationScope scope, Arguments&&... arguments) const {
    void* storage = allocate(sizeof(T), scope);
    static_assert(alignof(T) <= alignment_bytes);
    try {
      return new (storage) T(std::forward<Arguments>(arguments)...);
    } catch (...) {
      free(storage);
      throw;
    }
  }

  template <class T>
  void destroy(T* object) const {
    if (!object) return;
    const Allocator survivor = *this;  // This one may be a member of the object.
    object->~T();
    survivor.free(object);
  }

 private:
  static constexpr size_t alignment_bytes = 16;

  void* allocate(size_t size_bytes, VkSystemAllocationScope scope) const;
  void free(void* storage) const;

  VkAllocationCallbacks callbacks_{};
};

// The bodies of vkCreate* and vkDestroy*, for a child of anything that has an `allocator`.
template <class T, class Parent, class... Arguments>
VkResult create(const Parent& parent, Callbacks callbacks, typename T::Handle* handle, Arguments&&... arguments) {
  const Allocator allocator(callbacks, parent.allocator);
  *handle = allocator.make<T>(VK_SYSTEM_ALLOCATION_SCOPE_OBJECT, std::forward<Arguments>(arguments)...)->handle();
  return VK_SUCCESS;
}

template <class T, class Parent>
void destroy(const Parent& parent, T* object, Callbacks callbacks) {
  Allocator(callbacks, parent.allocator).destroy(object);
}

}  // namespace retriever::icd
