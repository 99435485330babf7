// What is known of a device's memory, buffers, images, views and pipelines. A record outlives its object, to name it.
#pragma once

#include <vulkan/vulkan_core.h>

#include <atomic>
#include <memory>
#include <mutex>
#include <string>
#include <unordered_map>
#include <vector>

namespace retriever::debug {

class ObjectRecord {
 public:
  ObjectRecord(VkObjectType own_type, uint64_t own_handle, uint32_t own_serial)
      : type(own_type), handle(own_handle), serial(own_serial) {}

  std::string name() const;
  void set_name(const char* name);
  // As in: buffer "colours", or without a name: buffer 0x5581f0.
  std::string title() const;

  // Null unless memory that lies behind it was freed.
  std::shared_ptr<const ObjectRecord> freed_memory() const;
  // Whether it, or anything that lies behind it, was destroyed.
  bool is_gone() const { return is_destroyed || (viewed && viewed->is_destroyed) || freed_memory(); }
  // Of one that is gone, as in: image view "wall", whose image "bricks" was destroyed.
  std::string title_and_loss() const;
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
  // Of an image: one, or one for each plane.
  std::vector<std::shared_ptr<const ObjectRecord>> image_memory;
  // Of an image view or a buffer view.
  std::shared_ptr<const ObjectRecord> viewed;
  VkFormat format = VK_FORMAT_UNDEFINED;
  VkImageViewType view_type = VK_IMAGE_VIEW_TYPE_1D;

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
  // Returns its serial.
  uint32_t add_view(VkObjectType type, const void* handle, const void* viewed, VkFormat format,
                    VkImageViewType view_type = VK_IMAGE_VIEW_TYPE_1D);
  void bind_image(const void* image, const void* memory);
  void mark_destroyed(const void* handle);
  // These give null for an unknown object.
  std::shared_ptr<ObjectRecord> find(uint64_t handle) const;
  std::shared_ptr<ObjectRecord> find(const void* handle) const { return find(reinterpret_cast<uintptr_t>(handle)); }
  SharedRecord find_serial(uint32_t serial) const;
  // The memory in which the range lies, unless that has been freed.
  SharedRecord find_memory(const std::byte* first, uint64_t count_bytes) const;

 private:
  mutable std::mutex mutex_;
  uint32_t last_serial_ = 0;
  std::unordered_map<uint64_t, std::shared_ptr<ObjectRecord>> by_handle_;
  std::unordered_map<uint32_t, SharedRecord> by_serial_;
  std::unordered_map<uint64_t, SharedRecord> live_memory_;  // By handle.
};

}  // namespace retriever::debug
