#include "raster/kernels.hpp"

#include <utility>

namespace retriever::raster {

namespace sse4 {
extern const Kernels kernels;
}
namespace avx2 {
extern const Kernels kernels;
}
namespace avx512 {
extern const Kernels kernels;
}

// With fewer, in all or in the average row, a triangle's strips would cost more than its quads.
constexpr int64_t min_wide_pixels = 256;
constexpr int64_t min_wide_row_pixels = 12;

const Kernels& kernels_for(Isa isa) {
  return isa == Isa::avx512 ? avx512::kernels : isa == Isa::avx2 ? avx2::kernels : sse4::kernels;
}

void bin_whole_triangle(const Geometry& geometry, const Viewport& viewport, std::array<Point, 3> corners, Entry entry,
                        Bins& bins) {
  const int64_t area = cross(corners[0], corners[1], corners[2]);
  if (area == 0 || is_culled(geometry.state, area > 0)) return;
  const Rectangle bounds = pixel_bounds(corners, geometry.samples).intersect(viewport.scissor);
  if (bounds.empty()) return;
  if (area < 0) std::swap(corners[1], corners[2]);

  const int64_t height = bounds.bottom - bounds.top;
  const int64_t pixels = std::min(height * (bounds.right - bounds.left), std::abs(area) >> (2 * subpixel_bits + 1));
  const bool is_wide = pixels >= min_wide_pixels && pixels >= min_wide_row_pixels * height;
  entry.kind = is_wide ? Entry::Kind::wide_triangle : Entry::Kind::triangle;
  entry.samples = geometry.samples.count;
  entry.front_facing = faces_front(geometry.state, area > 0);
  for_each_tile(bins.grid, corners, bounds, [&](uint32_t tile, const Rectangle& part) {
    entry.x = static_cast<uint16_t>(part.left);
    entry.y = static_cast<uint16_t>(part.top);
    entry.limit = {static_cast<uint16_t>(part.right), static_cast<uint16_t>(part.bottom)};
    bins.add(tile, entry);
  });
  bins.quad_estimate += 1 + pixels / 4;
  if (is_wide) bins.wide_quad_estimate += 1 + pixels / 4;
}

}  // namespace retriever::raster
