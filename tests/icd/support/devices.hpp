// The devices that the tests share, made through the system's loader on first use.
#pragma once

#include "client/device.hpp"

namespace support {

// With every feature, and every extension that a test needs.
const client::Device& device();
// The same without any kind of robustness.
const client::Device& device_without_robustness();
// With all queues, and the extensions that would change what the other tests' draws need or give.
client::DeviceOptions desktop_options();
const client::Device& desktop_device();

// A command of desktop_device() that the client's table lacks.
#define DESKTOP_COMMAND(name) \
  reinterpret_cast<PFN_##name>(support::desktop_device().vk.GetDeviceProcAddr(support::desktop_device(), #name))

// Throws, and so fails the test, where the device lacks the extension.
void need(const char* extension);

}  // namespace support
