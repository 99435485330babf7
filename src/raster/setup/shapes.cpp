#include "raster/setup/shapes.hpp"

#include <cmath>
#include <cstring>
#include <utility>

namespace retriever::raster {
namespace {

bool stipple_bit(const PrimitiveState& state, uint64_t step) {
  return (state.line_stipple_pattern >> step % 16 & 1) != 0;
}

int64_t divide_down(int64_t value, int64_t divisor) { return value / divisor - (value % divisor < 0 ? 1 : 0); }

// A line with its longer axis first. Its ends are moved left by an infinitesimal, and up by a far smaller one, as the
// diamond-exit rule asks where they would lie on a boundary.
class DiamondLine {
 public:
  DiamondLine(Point from, Point to, int32_t width)
      : is_steep(std::abs(to.y - from.y) > std::abs(to.x - from.x)),
        step((is_steep ? to.y > from.y : to.x > from.x) ? 1 : -1),
        from_(turn(from, width)),
        to_(turn(to, width)) {}

  int32_t first_column() const { return (from_.x >> subpixel_bits) - step; }
  int32_t last_column() const { return (to_.x >> subpixel_bits) + step; }

  // The row in which the line leaves a diamond of that column, if it does.
  std::optional<int32_t> row_at(int32_t column) const {
    const int32_t centre = column * subpixels + subpixels / 2;
    const int64_t run = std::abs(to_.x - from_.x);
    const int64_t rise = int64_t{to_.y - from_.y} * step;
    const int64_t tie = !is_steep && rise > 0 ? 0 : 1;
    const auto row =
        static_cast<int32_t>(divide_down(from_.y * run + rise * (centre - from_.x) - tie, run * subpixels));
    const Point diamond{centre, row * subpixels + subpixels / 2};
    return !has_left(from_, diamond) && has_left(to_, diamond) ? std::optional(row) : std::nullopt;
  }

  const bool is_steep;
  const int32_t step;

 private:
  // A wide line is a thin one that is moved by half its extra width and repeated.
  Point turn(Point point, int32_t width) const {
    if (is_steep) std::swap(point.x, point.y);
    return {point.x, point.y - (width - 1) * subpixels / 2};
  }

  bool has_left(Point point, Point diamond) const {
    const int32_t along = point.x - diamond.x;
    const int32_t across = point.y - diamond.y;
    const int32_t distance = std::abs(along) + std::abs(across);
    const bool inside = distance < subpixels / 2 || (distance == subpixels / 2 && (is_steep ? across : along) > 0);
    return !inside && (along > 0) == (step > 0);
  }

  const Point from_;
  const Point to_;
};

}  // namespace

float clamped_line_width(const PrimitiveState& state) {
  return std::fmin(std::fmax(state.line_width, 1.0F), max_line_width);
}

void ShapeBinner::add_polygon(const std::array<Point, 4>& clockwise) {
  const Rectangle bounds = pixel_bounds(clockwise, samples_).intersect(scissor_);
  if (bounds.empty()) return;
  for_each_tile(bins_.grid, clockwise, bounds, [&](uint32_t tile, const Rectangle& part) {
    std::array<Block, max_tile_blocks> blocks;
    const uint32_t count = kernels_.cover(clockwise, part, samples_, blocks.data());
    for (const Block& block : std::span(blocks).first(count)) {
      entry_.coverage = block.coverage;
      entry_.x = block.x;
      entry_.y = block.y;
      bins_.add(tile, entry_);
    }
    bins_.quad_estimate += uint64_t{count} * 4;
  });
}

void ShapeBinner::add_point(const Linkage& linkage, Point centre) {
  std::byte* const record = bins_.records.data() + entry_.records[0];
  float size = 1;
  if (linkage.point_size_word != 0) std::memcpy(&size, record + size_t{linkage.point_size_word} * 4, sizeof size);
  size = size >= 1 ? std::min(size, max_point_size) : 1;
  if (linkage.point_coord_word != 0) {
    const std::array words{static_cast<float>(centre.x) / subpixels, static_cast<float>(centre.y) / subpixels,
                           1 / size};
    std::memcpy(record + size_t{linkage.point_coord_word} * 4, &words, sizeof words);
  }

  // The sum has no bits for a fraction, so it rounds to nearest even.
  const auto half = static_cast<int32_t>(size * subpixels / 2 + 0x1p23F - 0x1p23F);
  const Point low{centre.x - half, centre.y - half};
  const Point high{centre.x + half, centre.y + half};
  if (samples_.count > 1) return add_polygon({{low, {high.x, low.y}, high, {low.x, high.y}}});
  const auto first_centre_from = [](int32_t edge) { return (edge + subpixels / 2 - 1) >> subpixel_bits; };
  add_pixels(scissor_.intersect(
      {first_centre_from(low.x), first_centre_from(low.y), first_centre_from(high.x), first_centre_from(high.y)}));
}

// Without multisampling. Blocks lie on multiples of their size, and so within one tile.
void ShapeBinner::add_pixels(const Rectangle& pixels) {
  if (pixels.empty()) return;
  constexpr int32_t block = block_width(1);
  const BlockMasks& masks = block_masks(1);
  for (int32_t y = pixels.top & -block; y < pixels.bottom; y += block) {
    for (int32_t x = pixels.left & -block; x < pixels.right; x += block) {
      Entry entry = entry_;
      entry.coverage = masks.within(pixels, x, y);
      entry.x = static_cast<uint16_t>(x);
      entry.y = static_cast<uint16_t>(y);
      bins_.add(bins_.grid.tile_at(x, y), entry);
    }
  }
  bins_.quad_estimate += 1 + (pixels.right - pixels.left) * (pixels.bottom - pixels.top) / 4;
}

// The part from `begin` to `end` pixels along the line.
void ShapeBinner::add_rectangle(Point from, Point to, double begin, double end, double width) {
  const double x = to.x - from.x;
  const double y = to.y - from.y;
  const double scale = subpixels / std::sqrt(x * x + y * y);
  const auto scaled = [&](double value, double pixels) {
    return static_cast<int32_t>(std::nearbyint(value * scale * pixels));
  };
  const Point side{scaled(-y, width / 2), scaled(x, width / 2)};
  const Point a{from.x + scaled(x, begin), from.y + scaled(y, begin)};
  const Point b{from.x + scaled(x, end), from.y + scaled(y, end)};
  add_polygon({{{a.x - side.x, a.y - side.y},
                {b.x - side.x, b.y - side.y},
                {b.x + side.x, b.y + side.y},
                {a.x + side.x, a.y + side.y}}});
}

void ShapeBinner::add_line(const PrimitiveState& state, Point from, Point to, double& stipple_position) {
  if (state.line_mode == VK_LINE_RASTERIZATION_MODE_BRESENHAM) return add_bresenham(state, from, to, stipple_position);
  // A smooth line reaches every pixel that it touches; the fragment routine fades it.
  const double fringe = state.line_mode == VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH ? 0.5 : 0;
  const double width = clamped_line_width(state) + 2 * fringe;
  const double x = to.x - from.x;
  const double y = to.y - from.y;
  const double length = std::sqrt(x * x + y * y) / subpixels;
  if (!state.line_stipple) return add_rectangle(from, to, -fringe, length + fringe, width);

  const double factor = std::max(state.line_stipple_factor, 1U);
  const double start = std::exchange(stipple_position, stipple_position + length);
  for (auto step = static_cast<uint64_t>(start / factor); static_cast<double>(step) * factor < stipple_position;
       ++step) {
    const double begin = static_cast<double>(step) * factor - start;
    if (stipple_bit(state, step))
      add_rectangle(from, to, std::max(begin, 0.0), std::min(begin + factor, length), width);
  }
}

void ShapeBinner::add_bresenham(const PrimitiveState& state, Point from, Point to, double& stipple_position) {
  const auto width = static_cast<int32_t>(std::lround(clamped_line_width(state)));
  const DiamondLine line(from, to, width);
  entry_.coverage = 0;
  for (int32_t column = line.first_column(); column != line.last_column() + line.step; column += line.step) {
    const std::optional<int32_t> row = line.row_at(column);
    if (!row) continue;
    const auto step = static_cast<uint64_t>(stipple_position++) / std::max(state.line_stipple_factor, 1U);
    if (state.line_stipple && !stipple_bit(state, step)) continue;
    for (int32_t n = *row; n < *row + width; ++n) line.is_steep ? add_pixel(n, column) : add_pixel(column, n);
  }
  if (entry_.coverage != 0) bins_.add(bins_.grid.tile_at(entry_.x, entry_.y), entry_);
}

// Gathers pixels in entry_ until one falls in another block.
void ShapeBinner::add_pixel(int32_t x, int32_t y) {
  if (x < scissor_.left || x >= scissor_.right || y < scissor_.top || y >= scissor_.bottom) return;
  const int32_t left = x & -block_width(samples_.count);
  const int32_t top = y & -block_height(samples_.count);
  if (entry_.coverage != 0 && (entry_.x != left || entry_.y != top)) {
    bins_.add(bins_.grid.tile_at(entry_.x, entry_.y), entry_);
    entry_.coverage = 0;
  }
  entry_.x = static_cast<uint16_t>(left);
  entry_.y = static_cast<uint16_t>(top);
  entry_.coverage |= pixel_bits(samples_.count, x - left, y - top);
  ++bins_.quad_estimate;
}

}  // namespace retriever::raster
