#include "icd/device/limits.hpp"

#include <cinttypes>

#include "base/error.hpp"

namespace retriever::icd {

void fail_range(const char* what, uint64_t first, uint64_t count, uint64_t limit) {
  fail_invalid("%s %" PRIu64 " is named, but there are only %" PRIu64, what, first + count - 1, limit);
}

}  // namespace retriever::icd
