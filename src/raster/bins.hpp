// What one worker's jobs leave for the tiles: vertex records, and entries sorted by tile.
#pragma once

#include "base/buffer.hpp"
#include "raster/geometry.hpp"

namespace retriever::raster {

// A block is the pixels that 64 bits of coverage describe: 4x4 quads of 4 bits, or with four samples 2x2 quads of 16
// bits. Quads go row by row; within one, bit 4s+p is sample s of pixel p. A block starts at any even pixel.
constexpr int32_t block_size(bool multisampled) { return multisampled ? 4 : 8; }

// The part of a primitive that lies in one tile.
struct Entry {
  union {
    uint64_t coverage;              // Of the block at (x, y).
    std::array<uint16_t, 2> limit;  // A whole triangle's bounds in the tile go from (x, y) up to this.
  };
  // Byte offsets of the records that span the plane of its attributes. The first holds the flat ones.
  std::array<uint32_t, 3> records;
  uint16_t x;
  uint16_t y;
  uint16_t draw;
  uint16_t tile;
  bool is_whole_triangle;  // The tile works out its coverage.
  bool multisampled;
  bool front_facing;
  uint8_t prefetch_offset;  // In each record: a second byte to fetch ahead, besides the first.

  Rectangle bounds() const { return {x, y, limit[0], limit[1]}; }
};

// The tiles of a render area, numbered row by row from the framebuffer's origin.
struct TileGrid {
  explicit TileGrid(const Rectangle& area = {})
      : across((area.right + tile_size - 1) >> tile_shift), down((area.bottom + tile_size - 1) >> tile_shift) {}

  uint32_t count() const { return across * down; }
  uint16_t tile_at(int32_t x, int32_t y) const {
    return static_cast<uint16_t>((y >> tile_shift) * across + (x >> tile_shift));
  }
  Rectangle pixels_of(uint32_t tile) const {
    const auto left = static_cast<int32_t>(tile % across << tile_shift);
    const auto top = static_cast<int32_t>(tile / across << tile_shift);
    return {left, top, left + tile_size, top + tile_size};
  }

  uint32_t across;
  uint32_t down;
};

class Bins {
 public:
  // Where one job's entries are.
  struct Sorted {
    uint32_t first_tile = 0;
    uint32_t tile_count = 0;
    size_t first_bound = 0;
  };

  // Returns the offset of the first. Pointers into `records` are void after this.
  uint32_t add_records(size_t size_bytes);
  // Sorts the entries that have been added since the last call, keeping their order within each tile.
  Sorted finish_job();
  std::span<const Entry> entries_of(const Sorted& job, uint32_t tile) const {
    if (tile - job.first_tile >= job.tile_count) return {};
    const uint32_t* bound = bounds_.data() + job.first_bound + (tile - job.first_tile);
    return {sorted_.data() + bound[0], sorted_.data() + bound[1]};
  }
  size_t size_bytes() const {
    return records.size() + sorted_.size() * sizeof(Entry) + bounds_.size() * sizeof(uint32_t);
  }
  void reset(const TileGrid& new_grid);

  TileGrid grid;
  Buffer<std::byte> records;
  Buffer<Entry> entries;       // Of the job in progress, in the order of the primitives.
  uint64_t quad_estimate = 0;  // A running total of the quads that the entries cover.

 private:
  Buffer<Entry> sorted_;
  Buffer<uint32_t> bounds_;
};

}  // namespace retriever::raster
