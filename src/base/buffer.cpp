#include "base/buffer.hpp"

#include <sys/mman.h>

#include <cstring>
#include <new>

#include "base/align.hpp"

namespace retriever {

void* move_to_larger(void* old, size_t used_bytes, size_t new_bytes) {
  // Large buffers are read in no order, and with small pages nearly every read would miss the TLB.
  constexpr size_t huge_page_bytes = 2 << 20;
  const size_t alignment = new_bytes >= huge_page_bytes / 2 ? huge_page_bytes : 64;
  new_bytes = align_up(new_bytes, alignment);
  void* const moved = std::aligned_alloc(alignment, new_bytes);
  if (!moved) throw std::bad_alloc();
  if (alignment == huge_page_bytes) madvise(moved, new_bytes, MADV_HUGEPAGE);
  if (used_bytes != 0) std::memcpy(moved, old, used_bytes);
  std::free(old);
  return moved;
}

}  // namespace retriever
