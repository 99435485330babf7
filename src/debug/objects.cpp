#include "debug/objects.hpp"

#include <algorithm>
#include <cinttypes>

#include "base/log.hpp"
#include "debug/text.hpp"

namespace retriever::debug {
namespace {

const char* kind_of(VkObjectType type) {
  switch (type) {
    case VK_OBJECT_TYPE_BUFFER: return "buffer ";
    case VK_OBJECT_TYPE_BUFFER_VIEW: return "buffer view ";
    case VK_OBJECT_TYPE_IMAGE: return "image ";
    case VK_OBJECT_TYPE_IMAGE_VIEW: return "image view ";
    case VK_OBJECT_TYPE_PIPELINE: return "pipeline ";
    case VK_OBJECT_TYPE_SHADER_EXT: return "shader ";
    default: return "memory ";
  }
}

}  // namespace

std::string ObjectRecord::name() const {
  const std::lock_guard lock(mutex_);
  return name_;
}

void ObjectRecord::set_name(const char* name) {
  const std::lock_guard lock(mutex_);
  name_ = name ? name : "";
}

std::string ObjectRecord::title() const {
  const std::string given = name();
  return kind_of(type) + (given.empty() ? format_text("0x%" PRIx64, handle) : quote(given));
}

SharedRecord ObjectRecord::freed_memory() const {
  const ObjectRecord& owner = viewed ? *viewed : *this;
  if (owner.memory && owner.memory->is_destroyed) return owner.memory;
  const auto freed = std::ranges::find_if(owner.image_memory, [](const SharedRecord& one) { return one->is_gone(); });
  return freed == owner.image_memory.end() ? nullptr : *freed;
}

std::string ObjectRecord::title_and_loss() const {
  std::string losses;
  const auto add = [&](const std::string& loss) { append(losses, losses.empty() ? ", " : " and ", loss); };
  if (is_destroyed) add("which was destroyed");
  if (viewed && viewed->is_destroyed) add(join("whose ", viewed->title(), " was destroyed"));
  if (const SharedRecord freed = freed_memory()) add(join("whose ", freed->title(), " was freed"));
  return title() + losses;
}

bool ObjectRecord::holds(const std::byte* first, uint64_t count_bytes) const {
  const uint64_t start = reinterpret_cast<uintptr_t>(first) - reinterpret_cast<uintptr_t>(address);
  return start <= size_bytes && count_bytes <= size_bytes - start;
}

std::shared_ptr<ObjectRecord> Objects::add(VkObjectType type, const void* handle, const std::byte* address,
                                           VkDeviceSize size_bytes) {
  const std::lock_guard lock(mutex_);
  auto record = std::make_shared<ObjectRecord>(type, reinterpret_cast<uintptr_t>(handle), ++last_serial_);
  record->address = address;
  record->size_bytes = size_bytes;
  std::shared_ptr<ObjectRecord>& place = by_handle_[record->handle];
  if (place) by_serial_.erase(place->serial);
  by_serial_[record->serial] = place = record;
  if (type == VK_OBJECT_TYPE_DEVICE_MEMORY) live_memory_[record->handle] = record;
  return record;
}

uint32_t Objects::add_view(VkObjectType type, const void* handle, const void* viewed, VkFormat format,
                           VkImageViewType view_type) {
  const auto record = add(type, handle);
  record->viewed = find(viewed);
  record->format = format;
  record->view_type = view_type;
  return record->serial;
}

void Objects::bind_image(const void* image, const void* memory) {
  const auto record = find(image);
  if (const auto bound = find(memory); record && bound) record->image_memory.push_back(bound);
}

void Objects::mark_destroyed(const void* handle) {
  if (const auto record = find(handle)) record->is_destroyed = true;
  const std::lock_guard lock(mutex_);
  live_memory_.erase(reinterpret_cast<uintptr_t>(handle));
}

std::shared_ptr<ObjectRecord> Objects::find(uint64_t handle) const {
  const std::lock_guard lock(mutex_);
  const auto found = by_handle_.find(handle);
  return found == by_handle_.end() ? nullptr : found->second;
}

SharedRecord Objects::find_serial(uint32_t serial) const {
  const std::lock_guard lock(mutex_);
  const auto found = by_serial_.find(serial);
  return found == by_serial_.end() ? nullptr : found->second;
}

SharedRecord Objects::find_memory(const std::byte* first, uint64_t count_bytes) const {
  const std::lock_guard lock(mutex_);
  for (const auto& [handle, memory] : live_memory_) {
    if (memory->holds(first, count_bytes)) return memory;
  }
  return nullptr;
}

}  // namespace retriever::debug
