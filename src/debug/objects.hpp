// What is known of a device's buffers, memory and pipelines. A record outlives its object, so that it can name it.
#pragma once

#include <vulkan/vulkan_core.h>

#include <atomic>
#include <memory>
#include <mutex>
#include <string>
#include <unordered_map>

namespace retriever::debug {

class ObjectRecord {
 public:
  ObjectRecord(VkObjectType own_type, uint64_t own_handle, uint32_t own_serial)
      : type(own_type), handle(own_handle), serial(own_serial) {}

  std::string name() const;
  void set_name(const char* name);
  // As in: buffer "colours", or without a name: buffer 0x5581f0.
  std::string title() const;

  bool has_freed_memory() const { return memory && memory->is_destroyed; }
  // Whether that range lies in this buffer or memory.
  bool holds(const std::byte* first, uint64_t count_bytes) const;

  const VkObjectType type;
  const uint64_t handle;
  const uint32_t serial;  // From 1. Unlike a handle, it is not used again.
  std::atomic<bool> is_destroyed = false;

  // Of a buffer or of memory.
  const std::byte* address = nullptr;
  VkDeviceSize size_bytes = 0;
  // Of a buffer.
  VkBufferUsageFlags2 usage = 0;
  std::shared_ptr<const ObjectRecord> memory;

 private:
  mutable std::mutex mutex_;
  std::string name_;
};

using SharedRecord = std::shared_ptr<const ObjectRecord>;

// Any thread may call these. A destroyed object is found until another takes its handle.
class Objects {
 public:
  std::shared_ptr<ObjectRecord> add(VkObjectType type, const void* handle, const std::byte* address = nullptr,
                                    VkDeviceSize size_bytes = 0);
  void mark_destroyed(const void* handle);
  // These give null for an unknown object.
  std::shared_ptr<ObjectRecord> find(uint64_t handle) const;
  std::shared_ptr<ObjectRecord> find(const void* handle) const { return find(reinterpret_cast<uintptr_t>(handle)); }
  SharedRecord find_serial(uint32_t serial) const;
  // Whether the range lies in memory that has not been freed. It looks at every object.
  bool is_allocated(const std::byte* first, uint64_t count_bytes) const;

 private:
  mutable std::mutex mutex_;
  uint32_t last_serial_ = 0;
  std::unordered_map<uint64_t, std::shared_ptr<ObjectRecord>> by_handle_;
  std::unordered_map<uint32_t, SharedRecord> by_serial_;
};

}  // namespace retriever::debug
