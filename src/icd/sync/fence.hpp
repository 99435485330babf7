// Fences.
#pragma once

#include "icd/sync/queue.hpp"

namespace retriever::icd {

class Fence : public Object<Fence, VkFence> {
 public:
  static constexpr uint64_t signalled = 1;

  explicit Fence(const VkFenceCreateInfo& info);

  bool is_signalled() const { return payloads.current()->value() == signalled; }
  // For a submission to that queue.
  TimelinePoint signal_on(Queue& signalling) {
    queue = &signalling;
    return {payloads.current(), signalled};
  }

  Payloads payloads;
  std::atomic<Queue*> queue = nullptr;  // That of its submission since the last reset.
};

}  // namespace retriever::icd
