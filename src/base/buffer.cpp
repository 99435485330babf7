#include "base/buffer.hpp"

#include <cstring>
#include <new>

#include "base/align.hpp"

namespace retriever {

void grow_pages(os::Mapping& pages, size_t used_bytes, size_t new_bytes) {
  os::Mapping grown =
      os::Mapping::zeroed(os::gets_huge_pages(new_bytes) ? align_up(new_bytes, os::huge_page_bytes) : new_bytes);
  if (!grown) throw std::bad_alloc();
  if (used_bytes != 0) std::memcpy(grown.data(), pages.data(), used_bytes);
  pages = std::move(grown);
}

}  // namespace retriever
