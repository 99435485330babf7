#include "base/os/own_pages.hpp"

#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <span>

#include "base/align.hpp"

namespace retriever::os {
namespace {

int release_if_inside(dl_phdr_info* object, size_t, void* inside) {
  const std::span segments(object->dlpi_phdr, object->dlpi_phnum);
  const auto holds = [&](const ElfW(Phdr) & segment) {
    return segment.p_type == PT_LOAD &&
           reinterpret_cast<uintptr_t>(inside) - object->dlpi_addr - segment.p_vaddr < segment.p_memsz;
  };
  if (std::ranges::none_of(segments, holds)) return 0;
  for (const ElfW(Phdr) & segment : segments) {
    if (segment.p_type != PT_LOAD || segment.p_flags != PF_R) continue;
    const auto page_bytes = static_cast<uintptr_t>(getpagesize());
    const uintptr_t start = align_up(object->dlpi_addr + segment.p_vaddr, page_bytes);
    const uintptr_t end = (object->dlpi_addr + segment.p_vaddr + segment.p_memsz) / page_bytes * page_bytes;
    if (start < end) madvise(reinterpret_cast<void*>(start), end - start, MADV_DONTNEED);
  }
  return 1;
}

}  // namespace

void release_own_read_only_pages() { dl_iterate_phdr(release_if_inside, reinterpret_cast<void*>(release_if_inside)); }

}  // namespace retriever::os
