// The devices that the tests share, made through the system's loader on first use.
#pragma once

#include "client/device.hpp"

namespace support {

// With every feature, and every extension that a test needs.
const client::Device& device();
// The same without any kind of robustness.
const client::Device& device_without_robustness();

// Throws, and so fails the test, where the device lacks the extension.
void need(const char* extension);

}  // namespace support
