#include "raster/bins.hpp"

#include <numeric>

#include "base/warm.hpp"

namespace retriever::raster {

uint32_t Bins::add_records(size_t size_bytes) {
  const size_t offset = records.size();
  if ((offset + size_bytes) >> 32 != 0) throw std::bad_alloc();
  records.append(size_bytes);
  return static_cast<uint32_t>(offset);
}

Bins::Sorted Bins::finish_job() {
  if (entries.size() == 0) return {};
  uint32_t first = ~0U;
  uint32_t last = 0;
  for (const Entry& entry : entries) {
    first = std::min<uint32_t>(first, entry.tile);
    last = std::max<uint32_t>(last, entry.tile);
  }
  const Sorted job{.first_tile = first, .tile_count = last - first + 1, .first_bound = bounds_.size()};

  // Tile n is counted in bounds[n + 2], so that filling it moves bounds[n + 1] from its start to its end.
  uint32_t* const bounds = bounds_.append(job.tile_count + 2);
  std::fill_n(bounds, job.tile_count + 2, 0);
  bounds[0] = static_cast<uint32_t>(sorted_.size());
  for (const Entry& entry : entries) ++bounds[entry.tile - first + 2];
  std::partial_sum(bounds, bounds + job.tile_count + 2, bounds);
  // The entries land all over this range, in an order that the processor cannot guess.
  warm(std::as_bytes(std::span(sorted_.append(entries.size()), entries.size())));
  Entry* const sorted = sorted_.data();
  for (const Entry& entry : entries) sorted[bounds[entry.tile - first + 1]++] = entry;
  entries.set_size(0);
  return job;
}

void Bins::reset(const TileGrid& new_grid) {
  grid = new_grid;
  records.set_size(0);
  entries.set_size(0);
  sorted_.set_size(0);
  bounds_.set_size(0);
}

}  // namespace retriever::raster
