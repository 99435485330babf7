#include "raster/setup/bins.hpp"

namespace retriever::raster {

uint32_t Bins::add_records(size_t size_bytes) {
  const size_t offset = records.size();
  if ((offset + size_bytes) >> 32 != 0) throw std::bad_alloc();
  records.append(size_bytes);
  return static_cast<uint32_t>(offset);
}

void Bins::add_chunk(uint32_t tile) {
  const auto first = static_cast<uint32_t>(entries_.size());
  if (first > INT32_MAX) throw std::bad_alloc();
  next_chunks_.room_for(1);
  entries_.append(chunk_entries);
  next_chunks_.append(1);
  prefetch_for_writing(entries_.end() + 3 * chunk_entries);
  if (chunk_counts_[tile] == 0) {
    used_tiles_.push_back(tile);
    firsts_[tile] = first;
  } else {
    next_chunks_.data()[ends_[tile] / chunk_entries - 1] = first;
  }
  ++chunk_counts_[tile];
  ends_[tile] = first;
}

void Bins::drop_before(uint32_t job_end) {
  std::erase_if(used_tiles_, [&](uint32_t tile) {
    for (Cursor cursor(*this, tile, tile); !cursor.at_end(); cursor.leave_chunk(), --chunk_counts_[tile]) {
      const std::span<const Entry> entries = cursor.entries();
      const auto kept = std::ranges::lower_bound(entries, job_end, {}, &Entry::job);
      if (kept == entries.end()) continue;
      firsts_[tile] = cursor.place() + static_cast<uint32_t>(kept - entries.begin());
      return false;
    }
    firsts_[tile] = ends_[tile] = 0;
    return true;
  });
}

void Bins::reset(const TileGrid& new_grid) {
  for (const uint32_t tile : used_tiles_) firsts_[tile] = ends_[tile] = chunk_counts_[tile] = 0;
  used_tiles_.clear();
  for (std::vector<uint32_t>* by_tile : {&firsts_, &ends_, &chunk_counts_}) {
    if (by_tile->size() < new_grid.count()) by_tile->resize(new_grid.count());
  }
  grid = new_grid;
  job = 0;
  records.set_size(0);
  entries_.set_size(0);
  next_chunks_.set_size(0);
}

}  // namespace retriever::raster
