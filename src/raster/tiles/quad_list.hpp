// The 2x2 quads of a tile's primitives, as the fragment routines read them: a vector is four in a row.
#pragma once

#include <cstring>

#include "base/function_ref.hpp"
#include "raster/setup/coverage.hpp"

namespace retriever::raster {

// What the quads of one entry share.
struct alignas(32) QuadSource {
  std::array<const std::byte*, 3> records;
  uint32_t front_facing;
  uint16_t draw;
};

enum class Arrangement : uint8_t {
  quads,   // A vector's quads are of any primitives, and lie anywhere in the tile.
  strips,  // Each vector is a strip, and all are of one triangle.
};

// Consecutive vectors of one draw. Each has a covered sample.
struct QuadRun {
  uint32_t first_quad;
  uint32_t vector_count;
  uint16_t draw;
  Arrangement arrangement;

  uint32_t end_quad() const { return first_quad + 4 * vector_count; }
  QuadRun part(uint32_t first, uint32_t count) const { return {first_quad + 4 * first, count, draw, arrangement}; }
};

// A word for each quad of a vector.
using FourWords = uint32_t __attribute__((vector_size(16)));

// From a bit for each lane, for each sample.
[[gnu::always_inline]] inline FourWords coverage_of_lanes(std::span<const uint16_t> lanes) {
  FourWords coverage{};
  for (uint32_t sample = 0; sample < lanes.size(); ++sample)
    coverage |= ((FourWords{} + lanes[sample]) >> FourWords{0, 4, 8, 12} & 15) << 4 * sample;
  return coverage;
}

struct QuadList {
  // Four times the quads of a tile, and some more, so that the arrays do not compete for the same sets of a cache.
  static constexpr uint32_t capacity = tile_size * tile_size + 272;
  static constexpr uint32_t max_sources = 2048;
  using Words = std::array<uint32_t, capacity>;

  static FourWords vector_at(const Words& words, uint32_t quad) {
    FourWords four;
    std::memcpy(&four, &words[quad], sizeof four);
    return four;
  }
  const QuadSource& source_of(uint32_t quad) const { return sources[source_offsets[quad] / sizeof(QuadSource)]; }

  void copy_quad(uint32_t to, uint32_t from) {
    places[to] = places[from];
    coverage[to] = coverage[from];
    source_offsets[to] = source_offsets[from];
  }
  // Fills the last vector with quads that cover nothing, and returns the new count.
  uint32_t pad(uint32_t count) {
    for (; count % 4 != 0; ++count) {
      copy_quad(count, count - 1);
      coverage[count] = 0;
    }
    return count;
  }
  // Gives the run in order, as parts in which no vector covers a sample twice. A vector that does is given several
  // times, each with as many of its next quads as share no sample. Or the same for pixels.
  enum class Apart : uint8_t { samples, pixels };
  void for_each_part(const QuadRun& run, FunctionRef<void(const QuadRun&)> take, Apart apart = Apart::samples);

  alignas(64) Words places;          // x and y, 16 bits each.
  alignas(64) Words coverage;        // Bit 4s+p is sample s of pixel p.
  alignas(64) Words source_offsets;  // In bytes, from `sources`.
  std::array<QuadSource, max_sources> sources;
};

}  // namespace retriever::raster
