#include "icd/support/guarded_memory.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>

#include "icd/support/devices.hpp"

namespace support {

size_t page_bytes() { return sysconf(_SC_PAGESIZE); }

GuardedMemory::GuardedMemory(const client::Device& device, size_t size_bytes, uint32_t memory_types) {
  need("VK_EXT_external_memory_host");
  size_bytes = (size_bytes + page_bytes() - 1) / page_bytes() * page_bytes();
  const size_t mapped_bytes = size_bytes + 2 * page_bytes();
  void* mapped = mmap(nullptr, mapped_bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) throw std::bad_alloc();
  mapping_.reset(mapped, [mapped_bytes](void* address) { munmap(address, mapped_bytes); });
  bytes_ = {static_cast<uint8_t*>(mapped) + page_bytes(), size_bytes};
  if (mprotect(bytes_.data(), size_bytes, PROT_READ | PROT_WRITE) != 0) throw std::bad_alloc();
  std::fill_n(bytes_.data(), size_bytes, uint8_t{0xa5});

  VkMemoryHostPointerPropertiesEXT properties{.sType = VK_STRUCTURE_TYPE_MEMORY_HOST_POINTER_PROPERTIES_EXT};
  client::check(device.vk.GetMemoryHostPointerPropertiesEXT(device, guarded_handle_type, bytes_.data(), &properties));
  const VkImportMemoryHostPointerInfoEXT import{VK_STRUCTURE_TYPE_IMPORT_MEMORY_HOST_POINTER_INFO_EXT, nullptr,
                                                guarded_handle_type, bytes_.data()};
  memory_ = device.allocate({size_bytes, page_bytes(), properties.memoryTypeBits & memory_types}, 0, &import);
}

}  // namespace support
