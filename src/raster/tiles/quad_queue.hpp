// Packs the 2x2 quads of a tile's primitives into vectors of four, for the fragment routine.
#pragma once

#include "raster/setup/coverage.hpp"

namespace retriever::raster {

// What the quads of one entry share.
struct alignas(32) QuadSource {
  std::array<const std::byte*, 3> records;
  uint32_t front_facing;
  uint16_t draw;
};

// Quads stay in the order of their primitives, and a vector is any four in a row that belong to one draw and share no
// sample. They wait here for a while, in which their records reach the cache.
struct QuadQueue {
  static constexpr uint32_t batch_quads = 64;
  static constexpr uint32_t waiting_quads = 32;
  // Besides those: a block, the padding before it, and what a whole store writes after it.
  static constexpr uint32_t capacity = batch_quads + waiting_quads + 32;
  static constexpr uint16_t no_draw = 0xFFFF;

  struct Tag {
    uint16_t coverage;
    uint16_t source_offset;  // In bytes, from `sources`.
  };

  // What becomes of the quads.
  class Sink {
   public:
    // Removes the blocks of a whole triangle that cannot be seen, and returns how many are left.
    virtual size_t filter(const Entry& entry, const QuadSource& source, std::span<Block> blocks) = 0;
    // Whether the draw's shader can tell which quads share a vector.
    virtual bool sees_subgroup(uint16_t draw) const = 0;
    // Each vector has a covered sample.
    virtual void shade(uint16_t draw, const QuadQueue& queue, uint32_t first_quad, uint32_t vector_count) = 0;

   protected:
    ~Sink() = default;
  };

  const QuadSource& source_of(uint32_t quad) const { return sources[tags[quad].source_offset / sizeof(QuadSource)]; }
  // Fills the last vector with quads that cover nothing.
  void pad() {
    for (; count % 4 != 0; ++count) {
      places[count] = places[count - 1];
      tags[count] = {0, tags[count - 1].source_offset};
    }
  }
  // Hands on the oldest batch.
  void advance(Sink& sink);
  // Hands on all that is queued.
  void flush(Sink& sink);

  uint16_t draw = no_draw;  // Of the last quad.
  // Where the bins were flushed, and so which blocks meet in the queue, depends on the schedule.
  bool keeps_blocks_apart = false;
  uint32_t count = 0;
  uint32_t source_count = 0;                          // Wraps around `sources`, each of which has a quad.
  alignas(64) std::array<uint32_t, capacity> places;  // x and y, 16 bits each.
  alignas(64) std::array<Tag, capacity> tags;
  std::array<QuadSource, capacity> sources;

 private:
  void shade(uint32_t quad_count, Sink& sink);
  void shade_overlapping(uint32_t first, Sink& sink);
};

}  // namespace retriever::raster
