// How an exception, or a device that a fork has left behind, becomes a result code at an entry point.
#pragma once

#include <vulkan/vulkan_core.h>

namespace retriever::icd {

class CommandBuffer;
class Device;
class Queue;

// Thrown where Vulkan has a code that says it all. Anything that needs words throws an Error.
struct Failure {
  VkResult result;
};

// Both are called while an exception is being handled.
VkResult report_exception(const char* command) noexcept;
// Recording commands return nothing, so vkEndCommandBuffer gives the code.
void fail_recording(CommandBuffer& commands, const char* command) noexcept;

// Whether this process is a forked child that lacks the device's threads. The first such command gets a line.
bool is_left_behind(const Device* device, const char* command) noexcept;
bool is_left_behind(const Queue* queue, const char* command) noexcept;

}  // namespace retriever::icd
