// Binary and timeline semaphores.
#pragma once

#include "icd/sync/queue.hpp"

namespace retriever::icd {

class Semaphore : public Object<Semaphore, VkSemaphore> {
 public:
  explicit Semaphore(const VkSemaphoreCreateInfo& info);

  bool is_timeline() const { return payloads.current()->kind == Payload::Kind::timeline; }
  // For a wait on a queue, which uses up a temporary payload.
  TimelinePoint take_wait(uint64_t value = 0);

  Payloads payloads;
};

}  // namespace retriever::icd
