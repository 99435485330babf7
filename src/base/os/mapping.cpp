#include "base/os/mapping.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include "base/align.hpp"
#include "base/os/file.hpp"

namespace retriever::os {
namespace {

void* map_zeros(size_t size_bytes) {
  return mmap(nullptr, size_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

// Takes a huge page more than it needs, and gives back both ends.
void* map_aligned_zeros(size_t size_bytes) {
  void* const mapping = size_bytes > SIZE_MAX - huge_page_bytes ? MAP_FAILED : map_zeros(size_bytes + huge_page_bytes);
  if (mapping == MAP_FAILED) return mapping;
  const auto address = reinterpret_cast<uintptr_t>(mapping);
  const size_t before_bytes = align_up(address, huge_page_bytes) - address;
  std::byte* const pages = static_cast<std::byte*>(mapping) + before_bytes;
  if (before_bytes != 0) munmap(mapping, before_bytes);
  munmap(pages + size_bytes, huge_page_bytes - before_bytes);
  return pages;
}

}  // namespace

size_t page_bytes() { return sysconf(_SC_PAGESIZE); }
uint64_t physical_memory_bytes() { return uint64_t{page_bytes()} * sysconf(_SC_PHYS_PAGES); }

Mapping::Mapping(void* address, size_t size_bytes) {
  if (address != MAP_FAILED) bytes_ = {static_cast<std::byte*>(address), size_bytes};
}

Mapping::~Mapping() {
  if (*this) munmap(data(), size());
}

Mapping Mapping::zeroed(size_t size_bytes) {
  if (!gets_huge_pages(size_bytes)) return {map_zeros(size_bytes), size_bytes};
  Mapping mapping(size_bytes % huge_page_bytes == 0 ? map_aligned_zeros(size_bytes) : map_zeros(size_bytes),
                  size_bytes);
  if (mapping) madvise(mapping.data(), size_bytes, MADV_HUGEPAGE);
  return mapping;
}

Mapping Mapping::shared(const File& file, size_t size_bytes) {
  return {mmap(nullptr, size_bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file.descriptor(), 0), size_bytes};
}

Mapping Mapping::executable(const File& file, uint64_t offset_bytes, size_t size_bytes) {
  const auto offset = static_cast<off_t>(offset_bytes);
  return {mmap(nullptr, size_bytes, PROT_READ | PROT_EXEC, MAP_PRIVATE, file.descriptor(), offset), size_bytes};
}

void Mapping::populate() const { madvise(data(), size(), MADV_POPULATE_WRITE); }

bool Mapping::make_executable() const {
  if (mprotect(data(), size(), PROT_READ | PROT_EXEC) != 0) return false;
  __builtin___clear_cache(reinterpret_cast<char*>(data()), reinterpret_cast<char*>(data() + size()));
  return true;
}

}  // namespace retriever::os
