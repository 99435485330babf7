// What one worker's jobs leave for the tiles: vertex records, and a list of entries for each tile.
#pragma once

#include <vector>

#include "base/align.hpp"
#include "base/buffer.hpp"
#include "base/cache_line.hpp"
#include "raster/setup/geometry.hpp"

namespace retriever::raster {

// A block is the pixels that 64 bits of coverage describe, from 4x4 quads with one sample to 2x1 with eight. Quads go
// row by row; within one, bit 4s+p is sample s of pixel p. A block starts at any even pixel.
constexpr int32_t block_width(uint32_t samples) { return samples <= 2 ? 8 : 4; }
constexpr int32_t block_height(uint32_t samples) { return 64 / static_cast<int32_t>(samples) / block_width(samples); }

// Four quads side by side, from a multiple of this on, are a strip.
constexpr int32_t strip_width = 8;

// The part of a primitive that lies in one tile. Setup writes its two halves as vectors.
struct alignas(32) Entry {
  // Byte offsets of the records that span the plane of its attributes. The first holds the flat ones.
  std::array<uint32_t, 3> records;
  uint16_t draw;
  uint8_t samples;
  uint8_t prefetch_offset;  // In each record: a second byte to fetch ahead, besides the first.

  union {
    uint64_t coverage;              // Of the block at (x, y); never 0.
    std::array<uint16_t, 2> limit;  // A whole triangle's bounds in the tile go from (x, y) up to this.
  };
  uint16_t x;
  uint16_t y;
  uint16_t job;
  bool front_facing;
  // The tile works out the coverage of a whole triangle. A wide one fills most of the strips that it touches.
  enum class Kind : uint8_t { block, triangle, wide_triangle } kind;

  Rectangle bounds() const { return {x, y, limit[0], limit[1]}; }
};

// The tiles of a render area, numbered row by row.
struct TileGrid {
  explicit TileGrid(const Rectangle& area = {})
      : left(area.left >> tile_shift),
        top(area.top >> tile_shift),
        across(std::max(((area.right + tile_size - 1) >> tile_shift) - left, 0)),
        down(std::max(((area.bottom + tile_size - 1) >> tile_shift) - top, 0)) {}

  uint32_t count() const { return across * down; }
  uint32_t tile_at(int32_t x, int32_t y) const { return ((y >> tile_shift) - top) * across + (x >> tile_shift) - left; }
  Rectangle pixels_of(uint32_t tile) const {
    const int32_t x = (left + static_cast<int32_t>(tile) % across) * tile_size;
    const int32_t y = (top + static_cast<int32_t>(tile) / across) * tile_size;
    return {x, y, x + tile_size, y + tile_size};
  }

  int32_t left;
  int32_t top;
  int32_t across;
  int32_t down;
};

// A tile's entries lie in a chain of chunks, in the order in which they were added.
class Bins {
 public:
  static constexpr uint32_t chunk_entries = 32;

  // Reads one tile's entries.
  class Cursor {
   public:
    // `next_tile` is likely to be read after it.
    Cursor(const Bins& bins, uint32_t tile, uint32_t next_tile)
        : bins_(&bins), next_(bins.firsts_[tile]), end_(bins.ends_[tile]), afterwards_(bins.firsts_[next_tile]) {}

    bool at_end() const { return next_ == end_; }
    uint32_t place() const { return next_; }
    const std::byte* records() const { return bins_->records.data(); }
    // What is left of the chunk.
    std::span<const Entry> entries() const {
      const uint32_t chunk_end = (next_ | (chunk_entries - 1)) + 1;
      return {bins_->entries_.data() + next_, std::min(chunk_end, end_) - next_};
    }
    // The same part of the chunk that will be read next, to be fetched ahead.
    const Entry* ahead() const {
      const uint32_t chunk = is_in_last_chunk() ? afterwards_ : link_of(next_);
      __builtin_prefetch(&link_of(chunk));
      return bins_->entries_.data() + chunk + next_ % chunk_entries;
    }
    void advance_within_chunk(uint32_t count) { next_ += count; }
    void leave_chunk() { next_ = is_in_last_chunk() ? end_ : link_of(next_); }

   private:
    bool is_in_last_chunk() const { return next_ / chunk_entries == (end_ - 1) / chunk_entries; }
    const uint32_t& link_of(uint32_t entry) const { return bins_->next_chunks_.data()[entry / chunk_entries]; }

    const Bins* bins_;
    uint32_t next_;
    uint32_t end_;
    uint32_t afterwards_;
  };

  // Returns the offset of the first. Pointers into `records` are void after this.
  uint32_t add_records(size_t size_bytes);
  // The caller writes it all, `job` included, before the next is added.
  Entry& add_entry(uint32_t tile) {
    if (ends_[tile] % chunk_entries == 0) add_chunk(tile);
    Entry* const entry = entries_.data() + ends_[tile]++;
    prefetch_for_writing(entry + 2);
    return *entry;
  }
  void add(uint32_t tile, Entry entry) {
    entry.job = job;
    add_entry(tile) = entry;
  }

  std::span<const uint32_t> used_tiles() const { return used_tiles_; }
  uint32_t entry_count(uint32_t tile) const {
    const uint32_t unused_in_last_chunk = align_up(ends_[tile], chunk_entries) - ends_[tile];
    return chunk_counts_[tile] * chunk_entries - unused_in_last_chunk;
  }
  size_t size_bytes() const { return records.size() + entries_.size() * sizeof(Entry); }
  void reset(const TileGrid& new_grid);
  // Forgets the entries of the jobs before that one. Their memory comes back with the next reset.
  void drop_before(uint32_t job_end);

  TileGrid grid;
  uint16_t job = 0;  // Never goes down between resets.
  Buffer<std::byte> records;
  uint64_t quad_estimate = 0;       // A running total of the quads that the entries cover. Each entry adds to it.
  uint64_t wide_quad_estimate = 0;  // The share of wide triangles.

 private:
  void add_chunk(uint32_t tile);

  Buffer<Entry> entries_;
  Buffer<uint32_t> next_chunks_;  // By chunk: the first entry of the next.
  // By tile.
  std::vector<uint32_t> firsts_;
  std::vector<uint32_t> ends_;
  std::vector<uint32_t> chunk_counts_;
  std::vector<uint32_t> used_tiles_;
};

}  // namespace retriever::raster
