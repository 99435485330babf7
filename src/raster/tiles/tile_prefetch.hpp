// Brings a tile's pixels into the cache before it is drawn. Its rows are far apart, so the processor cannot guess them.
#pragma once

#include "raster/setup/geometry.hpp"

namespace retriever::raster {

class TilePrefetch {
 public:
  void start(const RenderTarget& target, const Rectangle& tile);
  // Asks for about that many cache lines, and does not wait. A processor drops a long burst of such requests.
  void advance(uint32_t line_count);
  // Loads the rest.
  void finish();
  void cancel() { plane_count_ = 0; }

 private:
  // One sample of one attachment.
  struct Plane {
    const std::byte* next_row;
    uint32_t row_pitch_bytes;
    uint32_t row_bytes;
    uint32_t rows_left;
  };

  std::span<const std::byte> take_row();

  std::array<Plane, size_t{max_colour_attachments + 2} * max_samples> planes_;
  size_t plane_count_ = 0;
};

}  // namespace retriever::raster
