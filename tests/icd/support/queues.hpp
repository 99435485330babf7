// Submitting to any queue, between semaphores.
#pragma once

#include <functional>

#include "client/commands.hpp"

namespace support {

struct Point {
  VkSemaphore semaphore;
  uint64_t value = 0;
};

client::Owned<VkSemaphore> make_semaphore(const client::Device& device, VkSemaphoreType type,
                                          const void* next = nullptr);

// One queue, with a command pool of its family.
class Lane {
 public:
  Lane(const client::Device& device, uint32_t family, uint32_t index);

  // `record` may be empty. The submission signals `fence`, if that is given.
  void submit(const std::vector<Point>& waits, const std::function<void(VkCommandBuffer)>& record,
              const std::vector<Point>& signals, VkFence fence = VK_NULL_HANDLE);
  // For all that was submitted.
  VkResult wait(uint64_t timeout_ns = UINT64_MAX);

 private:
  const client::Device& device_;
  VkQueue queue_ = VK_NULL_HANDLE;
  client::Owned<VkCommandPool> pool_;
  std::vector<client::Owned<VkFence>> fences_;
};

}  // namespace support
