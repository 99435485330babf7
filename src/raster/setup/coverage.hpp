// The rules of coverage: edge functions, and which bits of a block are which pixels.
#pragma once

#include <bit>

#include "raster/setup/bins.hpp"

namespace retriever::raster {

constexpr Point pixel_centre{subpixels / 2, subpixels / 2};

// Of a quad's coverage: all samples of its top left pixel.
constexpr uint32_t all_samples(uint32_t samples) { return 0x1111'1111U >> (max_samples - samples) * 4; }

// All samples of the pixel at (x, y) within a block.
constexpr uint64_t pixel_bits(uint32_t samples, int32_t x, int32_t y) {
  const int32_t quad = y / 2 * (block_width(samples) / 2) + x / 2;
  return uint64_t{all_samples(samples)} << (quad * 4 * samples + y % 2 * 2 + x % 2);
}

// The bits of a block's first n columns, and of its first n rows.
struct BlockMasks {
  constexpr explicit BlockMasks(uint32_t samples) {
    for (int32_t y = 0; y < block_height(samples); ++y) {
      for (int32_t x = 0; x < block_width(samples); ++x) {
        for (int32_t n = x + 1; n <= 8; ++n) columns[n] |= pixel_bits(samples, x, y);
        for (int32_t n = y + 1; n <= 8; ++n) rows[n] |= pixel_bits(samples, x, y);
      }
    }
  }
  // The bits of the block at (x, y) that lie in the rectangle, which it touches.
  uint64_t within(const Rectangle& pixels, int32_t x, int32_t y) const {
    return rows[std::min(pixels.bottom - y, 8)] & ~rows[std::max(pixels.top - y, 0)] &
           columns[std::min(pixels.right - x, 8)] & ~columns[std::max(pixels.left - x, 0)];
  }

  std::array<uint64_t, 9> columns{};
  std::array<uint64_t, 9> rows{};
};
inline constexpr std::array all_block_masks{BlockMasks(1), BlockMasks(2), BlockMasks(4), BlockMasks(8)};
constexpr const BlockMasks& block_masks(uint32_t samples) { return all_block_masks[std::countr_zero(samples)]; }

// Positive for a triangle that is clockwise on the screen; twice its area.
inline int64_t cross(Point a, Point b, Point c) {
  return int64_t{b.x - a.x} * (c.y - a.y) - int64_t{b.y - a.y} * (c.x - a.x);
}

// An edge of a clockwise polygon. A sample on it belongs to the polygon when it is a top or a left edge.
struct Edge {
  Edge(Point from, Point to) : a(from.y - to.y), b(to.x - from.x), from(from) {}

  // Not negative inside. It has been divided by `subpixels`, rounding down, so a step of one pixel adds a or b.
  int64_t at(int32_t pixel_x, int32_t pixel_y, Point offset) const {
    const int64_t excluded = a > 0 || (a == 0 && b > 0) ? 0 : 1;
    return (int64_t{a} * (pixel_x * subpixels + offset.x - from.x) +
            int64_t{b} * (pixel_y * subpixels + offset.y - from.y) - excluded) >>
           subpixel_bits;
  }
  // Bounds of `at` over all samples of the pixels.
  int64_t highest(const Rectangle& pixels) const {
    return at(a > 0 ? pixels.right : pixels.left, b > 0 ? pixels.bottom : pixels.top, {0, 0});
  }
  int64_t lowest(const Rectangle& pixels) const {
    return at(a > 0 ? pixels.left : pixels.right, b > 0 ? pixels.top : pixels.bottom, {0, 0});
  }

  int32_t a;
  int32_t b;
  Point from;
};

// The pixels that have a sample within the bounds of the points.
inline Rectangle pixel_bounds(std::span<const Point> points, const SamplePattern& samples) {
  Point low = points[0];
  Point high = low;
  for (const Point& point : points) {
    low = {std::min(low.x, point.x), std::min(low.y, point.y)};
    high = {std::max(high.x, point.x), std::max(high.y, point.y)};
  }
  const int32_t up = subpixels - 1 - samples.last_offset;
  const int32_t past = subpixels - samples.first_offset;
  return {(low.x + up) >> subpixel_bits, (low.y + up) >> subpixel_bits, (high.x + past) >> subpixel_bits,
          (high.y + past) >> subpixel_bits};
}

// Calls action(tile, part) for each tile's part of the bounds, but for those wholly outside the clockwise polygon.
template <class Action>
void for_each_tile(const TileGrid& grid, std::span<const Point> polygon, const Rectangle& bounds, Action action) {
  const bool is_wide = bounds.right - bounds.left > tile_size / 2 || bounds.bottom - bounds.top > tile_size / 2;
  for (int32_t y = bounds.top & -tile_size; y < bounds.bottom; y += tile_size) {
    for (int32_t x = bounds.left & -tile_size; x < bounds.right; x += tile_size) {
      const Rectangle part = bounds.intersect({x, y, x + tile_size, y + tile_size});
      bool outside = false;
      for (size_t n = 0; is_wide && n < polygon.size(); ++n) {
        outside |= Edge(polygon[n], polygon[n + 1 == polygon.size() ? 0 : n + 1]).highest(part) < 0;
      }
      if (!outside) action(grid.tile_at(x, y), part);
    }
  }
}

struct Block {
  uint64_t coverage;
  uint16_t x;
  uint16_t y;
};
constexpr unsigned max_tile_blocks = tile_size * tile_size * max_samples / 64;

}  // namespace retriever::raster
