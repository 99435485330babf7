// Shares the rows of a transfer among workers.
#pragma once

#include <algorithm>
#include <bit>

#include "base/align.hpp"
#include "base/float_mode.hpp"
#include "base/worker_pool.hpp"

namespace retriever::texture {

struct Band {
  uint32_t picture;
  uint32_t first_row;
  uint32_t row_count;
};

// What sixteen texels cost in a blit or a resolve.
constexpr uint64_t generated_vector_cost = 512;

// Covers `row_count` rows of each of `picture_count` pictures. `row_cost` is in bytes copied, or their like in time.
inline void for_each_band(WorkerPool* workers, uint32_t picture_count, uint32_t row_count, uint64_t row_cost,
                          FunctionRef<void(Band)> work) {
  constexpr uint64_t band_cost = 256 << 10;
  if (row_cost == 0 || row_count == 0) return;
  if (workers == nullptr || row_cost * row_count * picture_count < 4 * band_cost) {
    const FloatMode float_mode;
    for (uint32_t picture = 0; picture < picture_count; ++picture) work({picture, 0, row_count});
    return;
  }
  const auto band_rows = static_cast<uint32_t>(divide_up(band_cost, row_cost));
  const uint32_t bands = divide_up(row_count, band_rows);
  workers->for_each(picture_count * bands, [&](uint32_t item, unsigned) {
    const uint32_t first_row = item % bands * band_rows;
    work({item / bands, first_row, std::min(band_rows, row_count - first_row)});
  });
}

// Calls `work` with each bit of the mask.
inline void for_each_aspect(uint32_t aspects, FunctionRef<void(uint32_t aspect)> work) {
  for (uint32_t rest = aspects; rest != 0; rest &= rest - 1) work(1U << std::countr_zero(rest));
}

}  // namespace retriever::texture
