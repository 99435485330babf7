// The coverage of a polygon within one tile, one sample to a lane: as blocks, or as strips.
#include "raster/simd.hpp"

RETRIEVER_BEGIN_ISA
namespace retriever::raster::RETRIEVER_ISA {
namespace {

// A part is sixteen bits of coverage: a strip with one sample, and less with more.
constexpr unsigned vectors_per_part = 16 / width;
using Part = Words[vectors_per_part];

// The pixel that each of a block's 64 bits belongs to.
template <uint32_t samples>
struct BlockLayout {
  constexpr BlockLayout() {
    for (uint32_t bit = 0; bit < 64; ++bit) {
      const uint32_t quad = bit / (4 * samples);
      x[bit] = quad % (block_width(samples) / 2) * 2 + bit % 2;
      y[bit] = quad / (block_width(samples) / 2) * 2 + bit / 2 % 2;
    }
  }
  std::array<uint32_t, 64> x{};
  std::array<uint32_t, 64> y{};
};

// An edge that passes through the bounds. Its values wrap in 32 bits, and are right for all pixels inside them.
template <uint32_t samples>
struct CrossingEdge {
  uint32_t a;
  uint32_t b;
  std::array<uint32_t, samples> starts;  // At the samples of the pixel that places count from.
};

template <uint32_t samples>
struct CrossingEdges {
  // False if the polygon misses the bounds.
  [[gnu::always_inline]] bool find(std::span<const Point> polygon, const Rectangle& bounds, int32_t left, int32_t top,
                                   const SamplePattern& pattern) {
    for (size_t n = 0; n < polygon.size(); ++n) {
      const Edge edge(polygon[n], polygon[n + 1 == polygon.size() ? 0 : n + 1]);
      if (edge.lowest(bounds) >= 0) continue;
      if (edge.highest(bounds) < 0) return false;
      CrossingEdge<samples>& crossing = edges[count++];
      crossing.a = static_cast<uint32_t>(edge.a);
      crossing.b = static_cast<uint32_t>(edge.b);
      for (uint32_t sample = 0; sample < samples; ++sample)
        crossing.starts[sample] =
            static_cast<uint32_t>(edge.at(left, top, samples == 1 ? pixel_centre : pattern.positions[sample]));
    }
    return true;
  }

  std::array<CrossingEdge<samples>, 4> edges;
  size_t count = 0;
};

// A bit for each lane that is not negative.
[[gnu::always_inline]] inline uint32_t inside_bits(const Part& values) {
  uint32_t outside = 0;
  for (unsigned n = 0; n < vectors_per_part; ++n) outside |= sign_bits(reinterpret_cast<Ints>(values[n])) << n * width;
  return outside ^ 0xFFFF;
}

// The edge's values over the first block.
template <uint32_t samples>
[[gnu::always_inline]] inline void spread_over_block(const CrossingEdge<samples>& edge, Part* parts) {
  static constexpr BlockLayout<samples> layout;
#pragma GCC unroll 16
  for (unsigned n = 0; n < 4 * vectors_per_part; ++n) {
    Words starts;
#pragma GCC unroll 16
    for (unsigned lane = 0; lane < width; ++lane) starts[lane] = edge.starts[(n * width + lane) / 4 % samples];
    parts[n / vectors_per_part][n % vectors_per_part] = starts + load<Words>(&layout.x[size_t{n} * width]) * edge.a +
                                                        load<Words>(&layout.y[size_t{n} * width]) * edge.b;
  }
}

template <uint32_t samples>
uint32_t cover_polygon(std::span<const Point> polygon, const Rectangle& bounds, const SamplePattern& pattern,
                       Block* blocks) {
  const int32_t left = bounds.left & -2;
  const int32_t top = bounds.top & -2;
  CrossingEdges<samples> crossing;
  if (!crossing.find(polygon, bounds, left, top, pattern)) return 0;
  Part first_block[4][4];
  for (size_t n = 0; n < crossing.count; ++n) spread_over_block(crossing.edges[n], first_block[n]);

  Block* next = blocks;
  for (int32_t y = top; y < bounds.bottom; y += block_height(samples)) {
    for (int32_t x = left; x < bounds.right; x += block_width(samples)) {
      Part values[4] = {};
      for (size_t n = 0; n < crossing.count; ++n) {
        const uint32_t step = crossing.edges[n].a * (x - left) + crossing.edges[n].b * (y - top);
        for (unsigned part = 0; part < 4; ++part) {
          for (unsigned vector = 0; vector < vectors_per_part; ++vector)
            values[part][vector] |= first_block[n][part][vector] + step;
        }
      }
      uint64_t coverage = 0;
      for (unsigned part = 0; part < 4; ++part) coverage |= uint64_t{inside_bits(values[part])} << part * 16;
      coverage &= block_masks(samples).within(bounds, x, y);
      *next = {coverage, static_cast<uint16_t>(x), static_cast<uint16_t>(y)};
      next += coverage != 0 ? 1 : 0;
    }
  }
  return static_cast<uint32_t>(next - blocks);
}

// The edges' values over one strip, which moves. A strip is the first part of a block with one sample.
template <uint32_t samples>
class StripValues {
 public:
  [[gnu::always_inline]] explicit StripValues(const CrossingEdges<samples>& crossing) {
    static constexpr BlockLayout<1> layout;
    for (size_t n = 0; n < 3; ++n) {
      const CrossingEdge<samples> edge = n < crossing.count ? crossing.edges[n] : CrossingEdge<samples>{};
      for (size_t vector = 0; vector < vectors_per_part; ++vector)
        values_[n][vector] = load<Words>(&layout.x[vector * width]) * edge.a +
                             load<Words>(&layout.y[vector * width]) * edge.b + edge.starts[0];
      for (uint32_t sample = 0; sample < samples; ++sample)
        to_samples_[n][sample] = edge.starts[sample] - edge.starts[0];
      across_[n] = edge.a * strip_width;
      down_[n] = edge.b * 2;
    }
  }

  [[gnu::always_inline]] void move_right() { move(across_); }
  [[gnu::always_inline]] void move_down() { move(down_); }

  // A bit for each lane.
  [[gnu::always_inline]] uint32_t cover(uint32_t sample) const {
    Part combined = {};
    for (size_t n = 0; n < 3; ++n) {
      for (unsigned vector = 0; vector < vectors_per_part; ++vector)
        combined[vector] |= values_[n][vector] + (sample == 0 ? 0 : to_samples_[n][sample]);
    }
    return inside_bits(combined);
  }

 private:
  [[gnu::always_inline]] void move(const std::array<uint32_t, 3>& steps) {
    for (size_t n = 0; n < 3; ++n) {
      for (Words& vector : values_[n]) vector += steps[n];
    }
  }

  Part values_[3];  // At sample 0.
  std::array<std::array<uint32_t, samples>, 3> to_samples_;
  std::array<uint32_t, 3> across_;
  std::array<uint32_t, 3> down_;
};

template <uint32_t samples>
void append_strips(std::span<const Point> triangle, const Rectangle bounds, const SamplePattern& pattern,
                   QuadQueue& queue) {
  const int32_t left = bounds.left & -strip_width;
  const int32_t top = bounds.top & -2;
  CrossingEdges<samples> crossing;
  if (!crossing.find(triangle, bounds, left, top, pattern)) return;
  const BlockMasks& masks = block_masks(1);
  std::array<uint16_t, tile_size / strip_width> columns;
  size_t across = 0;
  for (int32_t x = left; x < bounds.right; x += strip_width)
    columns[across++] =
        masks.columns[std::min(bounds.right - x, strip_width)] & ~masks.columns[std::max(bounds.left - x, 0)];
  const FourWords source_offsets = FourWords{} + queue.last_source_offset();
  size_t count = queue.count;
  StripValues<samples> row(crossing);
  for (int32_t y = top; y < bounds.bottom; y += 2, row.move_down()) {
    const uint32_t rows = masks.rows[std::min(bounds.bottom - y, 2)] & ~masks.rows[std::max(bounds.top - y, 0)];
    FourWords places = FourWords{0, 2, 4, 6} + static_cast<uint32_t>(left | y << 16);
    StripValues<samples> strip = row;
    for (size_t column = 0; column < across; ++column, places += strip_width, strip.move_right()) {
      std::array<uint16_t, samples> lanes;
      uint32_t covered = 0;
      for (uint32_t sample = 0; sample < samples; ++sample)
        covered |= lanes[sample] = strip.cover(sample) & rows & columns[column];
      store(&queue.quads.places[count], places);
      store(&queue.quads.coverage[count], coverage_of_lanes(lanes));
      store(&queue.quads.source_offsets[count], source_offsets);
      count += covered != 0 ? 4 : 0;
    }
  }
  queue.count = count;
}

}  // namespace

uint32_t cover(std::span<const Point> polygon, const Rectangle& bounds, const SamplePattern& samples, Block* blocks) {
  return with_sample_count(samples.count,
                           [&]<uint32_t count>() { return cover_polygon<count>(polygon, bounds, samples, blocks); });
}

void append_strips(std::span<const Point> triangle, const Rectangle& bounds, const SamplePattern& samples,
                   QuadQueue& queue) {
  with_sample_count(samples.count, [&]<uint32_t count>() { append_strips<count>(triangle, bounds, samples, queue); });
}

}  // namespace retriever::raster::RETRIEVER_ISA
RETRIEVER_END_ISA
