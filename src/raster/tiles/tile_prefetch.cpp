#include "raster/tiles/tile_prefetch.hpp"

#include "base/cache_line.hpp"
#include "format/format.hpp"

namespace retriever::raster {

void TilePrefetch::start(const RenderTarget& target, const Rectangle& tile) {
  plane_count_ = 0;
  const Rectangle pixels = tile.intersect(Rectangle::of(target.area));
  // Nothing says which layer the tile's entries are for.
  if (pixels.empty() || target.layer_count > 1 || target.view_mask > 1) return;
  const auto add = [&](const texture::Surface& surface) {
    if (!surface.address) return;
    const size_t texel_bytes = format::get_format(surface.format).size_bytes;
    const std::byte* const corner =
        surface.address + size_t{surface.row_pitch_bytes} * pixels.top + texel_bytes * pixels.left;
    for (uint32_t sample = 0; sample < std::min(surface.samples, max_samples); ++sample) {
      planes_[plane_count_++] = {.next_row = corner + sample * surface.sample_pitch_bytes,
                                 .row_pitch_bytes = surface.row_pitch_bytes,
                                 .row_bytes = static_cast<uint32_t>((pixels.right - pixels.left) * texel_bytes),
                                 .rows_left = static_cast<uint32_t>(pixels.bottom - pixels.top)};
    }
  };
  std::ranges::for_each(target.colours, add);
  add(target.depth);
  add(target.stencil);
}

std::span<const std::byte> TilePrefetch::take_row() {
  Plane& plane = planes_[plane_count_ - 1];
  const std::span row(plane.next_row, plane.row_bytes);
  if (--plane.rows_left == 0) {
    --plane_count_;
  } else {
    plane.next_row += plane.row_pitch_bytes;
  }
  return row;
}

void TilePrefetch::advance(uint32_t line_count) {
  for (uint32_t asked = 0; asked < line_count && plane_count_ != 0;) {
    const std::span<const std::byte> row = take_row();
    for (size_t offset = 0; offset < row.size(); offset += cache_line_bytes, ++asked)
      prefetch_for_writing(&row[offset]);
  }
}

void TilePrefetch::finish() {
  while (plane_count_ != 0) {
    const std::span<const std::byte> row = take_row();
    for (size_t offset = 0; offset < row.size(); offset += cache_line_bytes) asm volatile("" : : "r"(row[offset]));
  }
}

}  // namespace retriever::raster
