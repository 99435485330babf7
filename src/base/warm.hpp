// Brings memory into the cache ahead of its use. These are loads, since a processor drops a long burst of prefetches.
#pragma once

#include <cstddef>
#include <span>

namespace retriever {

inline void warm(const std::byte* byte) { asm volatile("" : : "r"(*byte)); }

inline void warm(std::span<const std::byte> bytes) {
  for (size_t offset = 0; offset < bytes.size(); offset += 64) warm(&bytes[offset]);
}

}  // namespace retriever
