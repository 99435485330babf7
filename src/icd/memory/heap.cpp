#include "icd/memory/heap.hpp"

#include <algorithm>
#include <atomic>
#include <cstring>

#include "base/os/allowance.hpp"
#include "base/os/mapping.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/clock.hpp"

namespace retriever::icd {
namespace {

std::atomic<uint64_t> usage_bytes;

// Allocators ask in every frame, and the answer takes several files.
VkDeviceSize budget_bytes() {
  constexpr uint64_t fresh_ns = 100'000'000;
  static std::atomic<uint64_t> last_bytes;
  static std::atomic<uint64_t> read_at_ns;
  if (last_bytes == 0 || now_ns() - read_at_ns > fresh_ns) {
    const uint64_t free_bytes = std::min(os::free_memory_bytes(), heap_size_bytes());
    last_bytes = std::clamp<uint64_t>(usage_bytes + free_bytes, page_bytes(), heap_size_bytes());
    read_at_ns = now_ns();
  }
  return last_bytes;
}

}  // namespace

VkDeviceSize page_bytes() { return os::page_bytes(); }

// A quarter of the machine's or the container's memory is left to the application and the system.
VkDeviceSize heap_size_bytes() {
  static const VkDeviceSize size_bytes = os::usable_memory_bytes() / page_bytes() / 4 * 3 * page_bytes();
  return size_bytes;
}

void add_heap_usage(int64_t size_bytes) { usage_bytes += size_bytes; }

void api::get_physical_device_memory_properties(PhysicalDevice&, VkPhysicalDeviceMemoryProperties& properties) {
  std::memset(&properties, 0, sizeof properties);
  properties.memoryTypeCount = properties.memoryHeapCount = 1;
  properties.memoryTypes[0].propertyFlags = VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT | VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT |
                                            VK_MEMORY_PROPERTY_HOST_COHERENT_BIT | VK_MEMORY_PROPERTY_HOST_CACHED_BIT;
  properties.memoryHeaps[0].size = heap_size_bytes();
  properties.memoryHeaps[0].flags = VK_MEMORY_HEAP_DEVICE_LOCAL_BIT;
}

void api::get_physical_device_memory_properties2(PhysicalDevice& physical_device,
                                                 VkPhysicalDeviceMemoryProperties2& properties) {
  get_physical_device_memory_properties(physical_device, properties.memoryProperties);
  auto* budget = find_in_chain<VkPhysicalDeviceMemoryBudgetPropertiesEXT>(properties.pNext);
  if (budget) *budget = {budget->sType, budget->pNext, {budget_bytes()}, {usage_bytes}};
}

// There is no other heap that memory could be moved to.
void api::set_device_memory_priority(Device&, DeviceMemory&, float) {}

}  // namespace retriever::icd
