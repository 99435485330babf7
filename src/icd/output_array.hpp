// Vulkan's two-call enumeration: the count alone, or as many elements as fit.
#pragma once

#include <vulkan/vulkan_core.h>

namespace retriever::icd {

template <class T>
class OutputArray {
 public:
  OutputArray(uint32_t* count, T* elements) : count_(count), elements_(elements), capacity_(elements ? *count : 0) {
    *count_ = 0;
  }

  // The next element to fill, or null when the application only counts or has no room.
  T* append() {
    if (elements_ && *count_ == capacity_) {
      result_ = VK_INCOMPLETE;
      return nullptr;
    }
    const uint32_t index = (*count_)++;
    return elements_ ? elements_ + index : nullptr;
  }

  VkResult result() const { return result_; }

 private:
  uint32_t* count_;
  T* elements_;
  uint32_t capacity_;
  VkResult result_ = VK_SUCCESS;
};

}  // namespace retriever::icd
