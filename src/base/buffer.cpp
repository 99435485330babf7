#include "base/buffer.hpp"

#include <sys/mman.h>

#include <cstdint>
#include <cstring>
#include <new>

#include "base/align.hpp"

namespace retriever {
namespace {

constexpr size_t huge_page_bytes = 2 << 20;

// Large buffers are read in no order, and with small pages nearly every read would miss the TLB.
bool is_huge(size_t size_bytes) { return size_bytes >= 2 * huge_page_bytes; }

size_t mapped_bytes(size_t size_bytes) {
  return is_huge(size_bytes) ? align_up(size_bytes, huge_page_bytes) : size_bytes;
}

void* map_pages(size_t size_bytes) {
  const size_t slack = is_huge(size_bytes) ? huge_page_bytes : 0;
  void* const mapping = mmap(nullptr, size_bytes + slack, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapping == MAP_FAILED) throw std::bad_alloc();
  if (slack == 0) return mapping;
  const size_t before = -reinterpret_cast<uintptr_t>(mapping) % huge_page_bytes;
  std::byte* const pages = static_cast<std::byte*>(mapping) + before;
  if (before != 0) munmap(mapping, before);
  munmap(pages + size_bytes, slack - before);
  madvise(pages, size_bytes, MADV_HUGEPAGE);
  return pages;
}

}  // namespace

void* grow_pages(void* pages, size_t used_bytes, size_t old_bytes, size_t new_bytes) {
  void* const grown = map_pages(mapped_bytes(new_bytes));
  if (used_bytes != 0) std::memcpy(grown, pages, used_bytes);
  free_pages(pages, old_bytes);
  return grown;
}

void free_pages(void* pages, size_t size_bytes) {
  if (pages) munmap(pages, mapped_bytes(size_bytes));
}

}  // namespace retriever
