#include "icd/memory/device_memory.hpp"

#include <cinttypes>
#include <cstdlib>
#include <cstring>

#include "base/align.hpp"
#include "base/error.hpp"
#include "debug/inspector.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/device/device.hpp"
#include "icd/device/hidden.hpp"
#include "icd/device/limits.hpp"
#include "icd/failure.hpp"
#include "icd/shared_file.hpp"

namespace retriever::icd {
namespace {

constexpr uint32_t all_memory_types = 1;
constexpr auto opaque = VK_EXTERNAL_MEMORY_HANDLE_TYPE_OPAQUE_FD_BIT;
// From here on, the kernel's zero pages are cheaper than clearing, and untouched ones cost nothing.
constexpr size_t least_mapped_bytes = 64 << 10;
// A short program touches all of the little that it allocates, and page faults are much of its time.
constexpr size_t most_populated_bytes = 3 << 20;

std::byte* allocate_small(size_t size_bytes) {
  const size_t padded_bytes = align_up(size_bytes + 1, memory_alignment_bytes);
  void* address = std::aligned_alloc(memory_alignment_bytes, padded_bytes);
  if (address) std::memset(address, 0, padded_bytes);
  return static_cast<std::byte*>(address);
}

bool is_host_pointer(VkExternalMemoryHandleTypeFlagBits type) {
  return (type == VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_ALLOCATION_BIT_EXT ||
          type == VK_EXTERNAL_MEMORY_HANDLE_TYPE_HOST_MAPPED_FOREIGN_MEMORY_BIT_EXT) &&
         !is_hidden("VK_EXT_external_memory_host");
}

}  // namespace

bool DeviceMemory::import(const void* chain) {
  if (auto* pointer = find_in_chain<VkImportMemoryHostPointerInfoEXT>(chain); pointer && pointer->handleType) {
    if (!is_host_pointer(pointer->handleType)) throw Failure{VK_ERROR_INVALID_EXTERNAL_HANDLE};
    address_ = static_cast<std::byte*>(pointer->pHostPointer);
    return true;
  }
  auto* file = find_in_chain<VkImportMemoryFdInfoKHR>(chain);
  if (!file || !file->handleType) return false;
  require_opaque_type(file->handleType == opaque);
  mapping_ = map_imported_file(file->fd, size_bytes_);
  file_ = os::File(file->fd);
  address_ = mapping_.data();
  return true;
}

DeviceMemory::DeviceMemory(const VkMemoryAllocateInfo& info, std::atomic<uint64_t>& heap_usage_bytes)
    : heap_usage_bytes_(heap_usage_bytes), size_bytes_(info.allocationSize) {
  if (import(info.pNext)) return;
  if (size_bytes_ > max_allocation_bytes) throw Failure{VK_ERROR_OUT_OF_DEVICE_MEMORY};
  if (auto* exported = find_in_chain<VkExportMemoryAllocateInfo>(info.pNext);
      exported && (exported->handleTypes & opaque))
    mapping_ = map_new_file(file_, "retriever-memory", size_bytes_, VK_ERROR_OUT_OF_DEVICE_MEMORY);
  source_ = size_bytes_ < least_mapped_bytes && !mapping_ ? Source::heap : Source::mapping;
  if ((heap_usage_bytes_ += size_bytes_) <= heap_size_bytes()) {
    if (source_ == Source::mapping && !mapping_) mapping_ = os::Mapping::zeroed(size_bytes_);
    if (mapping_ && heap_usage_bytes_ <= most_populated_bytes) mapping_.populate();
    address_ = source_ == Source::heap ? allocate_small(size_bytes_) : mapping_.data();
  }
  if (!address_) {
    heap_usage_bytes_ -= size_bytes_;
    throw Failure{VK_ERROR_OUT_OF_DEVICE_MEMORY};
  }
  add_heap_usage(static_cast<int64_t>(size_bytes_));
}

DeviceMemory::~DeviceMemory() {
  if (source_ == Source::imported) return;
  if (source_ == Source::heap) std::free(address_);
  heap_usage_bytes_ -= size_bytes_;
  add_heap_usage(-static_cast<int64_t>(size_bytes_));
}

VkExternalMemoryProperties external_memory_properties(VkExternalMemoryHandleTypeFlagBits type) {
  VkExternalMemoryProperties properties{.compatibleHandleTypes = type};
  if (is_host_pointer(type)) properties.externalMemoryFeatures = VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT;
  if (type == opaque && !is_hidden("VK_KHR_external_memory_fd")) {
    properties.externalMemoryFeatures =
        VK_EXTERNAL_MEMORY_FEATURE_IMPORTABLE_BIT | VK_EXTERNAL_MEMORY_FEATURE_EXPORTABLE_BIT;
    properties.exportFromImportedHandleTypes = opaque;
  }
  return properties;
}

void set_memory_requirements(VkMemoryRequirements2& requirements, VkDeviceSize size_bytes,
                             VkDeviceSize alignment_bytes) {
  requirements.memoryRequirements = {size_bytes, alignment_bytes, all_memory_types};
  if (auto* dedicated = find_in_chain<VkMemoryDedicatedRequirements>(requirements.pNext)) {
    dedicated->prefersDedicatedAllocation = dedicated->requiresDedicatedAllocation = VK_FALSE;
  }
}

std::byte* bound_address(VkDeviceMemory handle, VkDeviceSize offset_bytes, VkDeviceSize size_bytes, const void* chain) {
  const DeviceMemory& memory = *DeviceMemory::from(handle);
  const bool fits = offset_bytes <= memory.size_bytes() && size_bytes <= memory.size_bytes() - offset_bytes;
  if (auto* status = find_in_chain<VkBindMemoryStatus>(chain)) *status->pResult = fits ? VK_SUCCESS : VK_ERROR_UNKNOWN;
  if (!fits) {
    fail_invalid("%" PRIu64 " bytes at offset %" PRIu64 " do not fit in memory of %" PRIu64 " bytes", size_bytes,
                 offset_bytes, memory.size_bytes());
  }
  return memory.address() + offset_bytes;
}

VkResult api::allocate_memory(Device& device, const VkMemoryAllocateInfo& info, Callbacks callbacks,
                              VkDeviceMemory* handle) {
  create<DeviceMemory>(device, callbacks, handle, info, device.allocated_bytes);
  if (device.inspector)
    device.inspector->objects.add(VK_OBJECT_TYPE_DEVICE_MEMORY, *handle, DeviceMemory::from(*handle)->address(),
                                  info.allocationSize);
  return VK_SUCCESS;
}

void api::free_memory(Device& device, DeviceMemory* memory, Callbacks callbacks) {
  if (device.inspector) device.inspector->objects.mark_destroyed(memory);
  destroy(device, memory, callbacks);
}

VkResult api::map_memory(Device&, DeviceMemory& memory, VkDeviceSize offset_bytes, VkDeviceSize, VkMemoryMapFlags,
                         void** address) {
  *address = memory.address() + offset_bytes;
  return VK_SUCCESS;
}

VkResult api::map_memory2(Device& device, const VkMemoryMapInfo& info, void** address) {
  return map_memory(device, *DeviceMemory::from(info.memory), info.offset, info.size, info.flags, address);
}

// Memory is always mapped and coherent, so these four have nothing to do.
void api::unmap_memory(Device&, DeviceMemory&) {}
VkResult api::unmap_memory2(Device&, const VkMemoryUnmapInfo&) { return VK_SUCCESS; }
VkResult api::flush_mapped_memory_ranges(Device&, uint32_t, const VkMappedMemoryRange*) { return VK_SUCCESS; }
VkResult api::invalidate_mapped_memory_ranges(Device&, uint32_t, const VkMappedMemoryRange*) { return VK_SUCCESS; }

void api::get_device_memory_commitment(Device&, DeviceMemory& memory, VkDeviceSize* committed_bytes) {
  *committed_bytes = memory.size_bytes();
}

uint64_t api::get_device_memory_opaque_capture_address(Device&, const VkDeviceMemoryOpaqueCaptureAddressInfo&) {
  fail_unsupported("bufferDeviceAddressCaptureReplay is not supported");
}

void api::get_device_group_peer_memory_features(Device&, uint32_t, uint32_t, uint32_t,
                                                VkPeerMemoryFeatureFlags* features) {
  *features = VK_PEER_MEMORY_FEATURE_COPY_SRC_BIT | VK_PEER_MEMORY_FEATURE_COPY_DST_BIT |
              VK_PEER_MEMORY_FEATURE_GENERIC_SRC_BIT | VK_PEER_MEMORY_FEATURE_GENERIC_DST_BIT;
}

VkResult api::get_memory_host_pointer_properties(Device&, VkExternalMemoryHandleTypeFlagBits type, const void*,
                                                 VkMemoryHostPointerPropertiesEXT& properties) {
  if (!is_host_pointer(type)) return VK_ERROR_INVALID_EXTERNAL_HANDLE;
  properties.memoryTypeBits = all_memory_types;
  return VK_SUCCESS;
}

VkResult api::get_memory_fd(Device&, const VkMemoryGetFdInfoKHR& info, int* descriptor) {
  require_opaque_type(info.handleType == opaque);
  *descriptor = export_descriptor(DeviceMemory::from(info.memory)->file());
  return VK_SUCCESS;
}

VkResult api::get_memory_fd_properties(Device&, VkExternalMemoryHandleTypeFlagBits, int descriptor,
                                       VkMemoryFdPropertiesKHR&) {
  refuse_file(descriptor, "only opaque descriptors are supported, and those have no properties to ask for");
}

}  // namespace retriever::icd
