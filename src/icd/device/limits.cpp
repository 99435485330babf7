#include "icd/device/limits.hpp"

#include <cinttypes>

#include "base/error.hpp"
#include "icd/device/hidden.hpp"

namespace retriever::icd {

VkSampleCountFlags sample_counts() {
  static const VkSampleCountFlags counts =
      VK_SAMPLE_COUNT_1_BIT | VK_SAMPLE_COUNT_4_BIT |
      (is_hidden(extra_samples) ? 0 : VK_SAMPLE_COUNT_2_BIT | VK_SAMPLE_COUNT_8_BIT);
  return counts;
}

void fail_range(const char* what, uint64_t first, uint64_t count, uint64_t limit) {
  fail_invalid("%s %" PRIu64 " is named, but there are only %" PRIu64, what, first + count - 1, limit);
}

}  // namespace retriever::icd
