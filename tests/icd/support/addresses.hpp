// Buffers of desktop_device() that are reached by their addresses.
#pragma once

#include "client/commands.hpp"
#include "icd/support/devices.hpp"

namespace support {

constexpr VkBufferUsageFlags addressable_usage = client::any_buffer_usage | VK_BUFFER_USAGE_SHADER_DEVICE_ADDRESS_BIT;

template <class Range>
client::Buffer addressable(const Range& contents) {
  return client::Buffer::of(desktop_device(), contents, addressable_usage);
}

inline VkDeviceAddress address_of(VkBuffer buffer) {
  const VkBufferDeviceAddressInfo info{VK_STRUCTURE_TYPE_BUFFER_DEVICE_ADDRESS_INFO, nullptr, buffer};
  return desktop_device().vk.GetBufferDeviceAddress(desktop_device(), &info);
}

}  // namespace support
