// Fences.
#pragma once

#include "icd/object.hpp"

namespace retriever::icd {

class Fence : public Object<Fence, VkFence> {
 public:
  explicit Fence(const VkFenceCreateInfo& info) : signalled(info.flags & VK_FENCE_CREATE_SIGNALED_BIT) {}

  bool signalled;  // Under the queue's lock.
};

}  // namespace retriever::icd
