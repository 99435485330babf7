// Packs the 2x2 quads of a tile's primitives into vectors of four, for the fragment routine.
#pragma once

#include "raster/coverage.hpp"

namespace retriever::raster {

struct alignas(32) Quad {
  std::array<const std::byte*, 3> records;
  uint16_t x;
  uint16_t y;
  uint16_t coverage;
  uint16_t front_facing;
};

using QuadVector = std::array<Quad, 4>;

// A quad goes into the first vector that has room and comes after the last one that holds a quad at its place. So
// vectors fill with quads of any primitives, and those that overlap keep their order.
struct QuadQueue {
  // What becomes of a draw's quads.
  class Sink {
   public:
    // Removes the blocks of a whole triangle that cannot be seen, and returns how many are left.
    virtual size_t filter(const Entry& entry, const Quad& model, std::span<Block> blocks) = 0;
    virtual void shade(uint16_t draw, std::span<const QuadVector> vectors) = 0;

   protected:
    ~Sink() = default;
  };

  static constexpr uint32_t capacity = 128;
  static constexpr uint32_t quads_across = tile_size / 2;

  // Hands on all that is queued.
  void flush(Sink& sink);

  uint16_t draw = 0;
  // Vectors are numbered on from one flush to the next, which saves clearing `earliest`.
  // `first` is a multiple of the capacity.
  uint32_t first = 0;
  uint32_t first_with_room = 0;
  uint32_t end = 0;
  std::array<uint32_t, size_t{quads_across} * quads_across> earliest{};  // By place in the tile.
  std::array<uint8_t, capacity> counts{};
  alignas(64) std::array<QuadVector, capacity> vectors;
};

}  // namespace retriever::raster
