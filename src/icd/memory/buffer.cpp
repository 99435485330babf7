#include "icd/memory/buffer.hpp"

#include <cinttypes>

#include "base/error.hpp"
#include "debug/inspector.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/device/device.hpp"
#include "icd/device/limits.hpp"
#include "icd/failure.hpp"
#include "icd/memory/device_memory.hpp"

namespace retriever::icd {

Buffer::Buffer(const VkBufferCreateInfo& info) : size_bytes(info.size) {
  if (info.flags & VK_BUFFER_CREATE_SPARSE_BINDING_BIT) fail_unsupported("sparse buffers are not supported");
  if (size_bytes > max_allocation_bytes) throw Failure{VK_ERROR_OUT_OF_DEVICE_MEMORY};
}

std::byte* checked_address(const Buffer& buffer, VkDeviceSize offset_bytes, VkDeviceSize size_bytes) {
  if (!buffer.address) fail_invalid("the buffer is bound to no memory");
  if (offset_bytes > buffer.size_bytes || size_bytes > buffer.size_bytes - offset_bytes) {
    fail_invalid("%" PRIu64 " bytes at offset %" PRIu64 " do not fit in a buffer of %" PRIu64 " bytes", size_bytes,
                 offset_bytes, buffer.size_bytes);
  }
  return buffer.address + offset_bytes;
}

VkResult api::create_buffer(Device& device, const VkBufferCreateInfo& info, Callbacks callbacks, VkBuffer* handle) {
  create<Buffer>(device, callbacks, handle, info);
  if (!device.inspector) return VK_SUCCESS;
  const auto record = device.inspector->objects.add(VK_OBJECT_TYPE_BUFFER, *handle, nullptr, info.size);
  auto* wide = find_in_chain<VkBufferUsageFlags2CreateInfo>(info.pNext);
  record->usage = wide ? wide->usage : info.usage;
  Buffer::from(*handle)->serial = record->serial;
  return VK_SUCCESS;
}

void api::destroy_buffer(Device& device, Buffer* buffer, Callbacks callbacks) {
  if (device.inspector) device.inspector->objects.mark_destroyed(buffer);
  destroy(device, buffer, callbacks);
}

void api::get_device_buffer_memory_requirements(Device&, const VkDeviceBufferMemoryRequirements& info,
                                                VkMemoryRequirements2& requirements) {
  set_memory_requirements(requirements, info.pCreateInfo->size, memory_alignment_bytes);
}

void api::get_buffer_memory_requirements2(Device&, const VkBufferMemoryRequirementsInfo2& info,
                                          VkMemoryRequirements2& requirements) {
  set_memory_requirements(requirements, Buffer::from(info.buffer)->size_bytes, memory_alignment_bytes);
}

void api::get_buffer_memory_requirements(Device& device, Buffer& buffer, VkMemoryRequirements& requirements) {
  auto all = blank<VkMemoryRequirements2>();
  get_buffer_memory_requirements2(device, blank<VkBufferMemoryRequirementsInfo2>(buffer.handle()), all);
  requirements = all.memoryRequirements;
}

VkResult api::bind_buffer_memory2(Device& device, uint32_t count, const VkBindBufferMemoryInfo* infos) {
  for (const VkBindBufferMemoryInfo& info : std::span(infos, count)) {
    Buffer& buffer = *Buffer::from(info.buffer);
    buffer.address = bound_address(info.memory, info.memoryOffset, buffer.size_bytes, info.pNext);
    if (const auto record = device.inspector ? device.inspector->objects.find(info.buffer) : nullptr) {
      record->memory = device.inspector->objects.find(info.memory);
      record->address = buffer.address;
    }
  }
  return VK_SUCCESS;
}

VkResult api::bind_buffer_memory(Device& device, Buffer& buffer, DeviceMemory& memory, VkDeviceSize offset_bytes) {
  const auto info = blank<VkBindBufferMemoryInfo>(buffer.handle(), memory.handle(), offset_bytes);
  return bind_buffer_memory2(device, 1, &info);
}

VkDeviceAddress api::get_buffer_device_address(Device&, const VkBufferDeviceAddressInfo& info) {
  return reinterpret_cast<uintptr_t>(Buffer::from(info.buffer)->address);
}

uint64_t api::get_buffer_opaque_capture_address(Device&, const VkBufferDeviceAddressInfo&) {
  fail_unsupported("bufferDeviceAddressCaptureReplay is not supported");
}

void api::get_physical_device_external_buffer_properties(PhysicalDevice&,
                                                         const VkPhysicalDeviceExternalBufferInfo& info,
                                                         VkExternalBufferProperties& properties) {
  properties.externalMemoryProperties = external_memory_properties(info.handleType);
}

VkResult api::create_buffer_view(Device& device, const VkBufferViewCreateInfo& info, Callbacks callbacks,
                                 VkBufferView* handle) {
  create<BufferView>(device, callbacks, handle, device.routines, info.format,
                     range_of(Buffer::from(info.buffer), info.offset, info.range));
  if (device.inspector) {
    BufferView::from(*handle)->serial =
        device.inspector->objects.add_view(VK_OBJECT_TYPE_BUFFER_VIEW, *handle, info.buffer, info.format);
  }
  return VK_SUCCESS;
}

void api::destroy_buffer_view(Device& device, BufferView* view, Callbacks callbacks) {
  if (device.inspector) device.inspector->objects.mark_destroyed(view);
  destroy(device, view, callbacks);
}

}  // namespace retriever::icd
