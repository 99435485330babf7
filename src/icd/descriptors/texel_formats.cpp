#include "icd/descriptors/texel_formats.hpp"

#include "debug/inspector.hpp"
#include "icd/device/device.hpp"

namespace retriever::icd {

// The routines of a view with one level take its address and its size from the descriptor.
texture::ImageDescriptor TexelFormats::describe(Device& device, VkFormat format, std::span<std::byte> range) {
  texture::ImageDescriptor descriptor = texture::describe_view(format, range.data(), range.size()).descriptor;
  const std::lock_guard lock(mutex_);
  BufferView& shared = views_.try_emplace(format, device.routines, format, std::span<std::byte>()).first->second;
  if (device.inspector && shared.serial == 0)
    shared.serial = device.inspector->objects.add_view(VK_OBJECT_TYPE_BUFFER_VIEW, &shared, nullptr, format);
  descriptor.run = shared.view.descriptor().run;
  descriptor.view = shared.view.descriptor().view;
  descriptor.serial = shared.serial;
  return descriptor;
}

}  // namespace retriever::icd
