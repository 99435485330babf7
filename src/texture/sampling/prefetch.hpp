// Asks the processor for the texels that the pixels further down will need.
//
// A tile is shaded row by row, and its texels lie on lines that no hardware prefetcher can guess. A sampling routine
// therefore leaves its read offsets behind its results: where each lane read, for each level.
#pragma once

#include <cstddef>
#include <cstdint>

#include "texture/sampling/call_arguments.hpp"

namespace retriever::texture {

// The read offsets follow the four results.
constexpr unsigned first_read_offset_vector = 4;
constexpr unsigned max_read_offset_vectors = 2;

// Smaller images stay in the cache anyway.
constexpr uint64_t least_prefetched_bytes = 256 << 10;

// A wrong guess, as at an edge, costs little: a prefetch never faults.
inline void prefetch_below(const std::byte* plane, const void* arguments, unsigned offset_vectors) {
  for (unsigned index = 0; index < offset_vectors; ++index) {
    const auto* offsets = reinterpret_cast<const uint32_t*>(static_cast<const std::byte*>(arguments) +
                                                            vector_offset_bytes(first_read_offset_vector + index));
    const uint32_t three_rows = (offsets[2] - offsets[0]) + (offsets[6] - offsets[4]) + (offsets[10] - offsets[8]);
    const uintptr_t ahead = reinterpret_cast<uintptr_t>(plane) + 2 * int64_t{static_cast<int32_t>(three_rows)};
    for (const unsigned lane : {2, 3, 6, 7, 10, 11, 14, 15}) {
      __builtin_prefetch(reinterpret_cast<const void*>(ahead + offsets[lane]));
    }
  }
}

}  // namespace retriever::texture
