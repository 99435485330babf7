// Asks the processor for cache lines ahead of their use. A request never faults, whatever its address.
#pragma once

#include <cstddef>

namespace retriever {

constexpr size_t cache_line_bytes = 64;

// A line that another core has read must be taken from it before a store, which a plain prefetch leaves undone. The
// compiler would emit a plain one, although processors that lack this instruction ignore it.
inline void prefetch_for_writing(const void* address) {
#if defined(__x86_64__)
  asm volatile("prefetchw (%0)" : : "r"(address));
#else
  __builtin_prefetch(address, 1);
#endif
}

}  // namespace retriever
