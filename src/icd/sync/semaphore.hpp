// Binary and timeline semaphores.
#pragma once

#include "icd/object.hpp"

namespace retriever::icd {

class Semaphore : public Object<Semaphore, VkSemaphore> {
 public:
  explicit Semaphore(const VkSemaphoreCreateInfo& info);

  bool is_timeline = false;
  uint64_t value = 0;  // Of a timeline, under the queue's lock.
};

}  // namespace retriever::icd
