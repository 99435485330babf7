// Device memory, which is the process's own: one heap, and one type that is coherent and always mapped.
#pragma once

#include <atomic>
#include <cstddef>

#include "base/os/file.hpp"
#include "base/os/mapping.hpp"
#include "icd/memory/heap.hpp"
#include "icd/object.hpp"

namespace retriever::icd {

class DeviceMemory : public Object<DeviceMemory, VkDeviceMemory> {
 public:
  // New memory holds zeros. `heap_usage_bytes` counts it while it lives.
  DeviceMemory(const VkMemoryAllocateInfo& info, std::atomic<uint64_t>& heap_usage_bytes);
  ~DeviceMemory();

  std::byte* address() const { return address_; }
  VkDeviceSize size_bytes() const { return size_bytes_; }
  // Closed unless other processes may share the memory.
  const os::File& file() const { return file_; }

 private:
  enum class Source : uint8_t { imported, heap, mapping };

  bool import(const void* chain);

  std::atomic<uint64_t>& heap_usage_bytes_;
  const VkDeviceSize size_bytes_;
  std::byte* address_ = nullptr;
  os::File file_;
  os::Mapping mapping_;
  Source source_ = Source::imported;
};

VkExternalMemoryProperties external_memory_properties(VkExternalMemoryHandleTypeFlagBits type);

// What buffers and images share.
void set_memory_requirements(VkMemoryRequirements2& requirements, VkDeviceSize size_bytes,
                             VkDeviceSize alignment_bytes);
// The address at which a resource is bound. Throws unless it fits. Also answers the chain's VkBindMemoryStatus.
std::byte* bound_address(VkDeviceMemory memory, VkDeviceSize offset_bytes, VkDeviceSize size_bytes, const void* chain);

}  // namespace retriever::icd
