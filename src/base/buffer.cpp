#include "base/buffer.hpp"

#include <sys/mman.h>

#include <new>

namespace retriever {

void* grow_pages(void* pages, size_t old_bytes, size_t new_bytes) {
  void* const grown = pages ? mremap(pages, old_bytes, new_bytes, MREMAP_MAYMOVE)
                            : mmap(nullptr, new_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (grown == MAP_FAILED) throw std::bad_alloc();
  // Large buffers are read in no order, and with small pages nearly every read would miss the TLB. What they hold
  // so far is in small pages, which only the kernel's own time merges.
  if (new_bytes >= 4 << 20) madvise(grown, new_bytes, MADV_HUGEPAGE);
  return grown;
}

void free_pages(void* pages, size_t size_bytes) {
  if (pages) munmap(pages, size_bytes);
}

}  // namespace retriever
