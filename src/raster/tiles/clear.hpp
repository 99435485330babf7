// A clear that waits until a tile is worked on, and so runs while the tile's pixels are about to be used.
#pragma once

#include "raster/setup/geometry.hpp"

namespace retriever::raster {

class PendingClear {
 public:
  // Whatever of the clear lies outside the target is dropped.
  PendingClear(const Clear& clear, const RenderTarget& target);

  const Rectangle& rectangle() const { return rectangle_; }
  uint64_t size_bytes() const;
  void apply(const Rectangle& tile) const;

 private:
  void fill(std::byte* picture, const Rectangle& part) const;

  const texture::Surface& surface_;
  Rectangle rectangle_;
  uint32_t first_layer_ = 0;
  uint32_t layer_count_ = 0;
  uint32_t view_mask_ = 0;
  uint32_t texel_bytes_ = 0;
  std::array<std::byte, 192> pattern_{};  // A whole number of texels of any size.
};

}  // namespace retriever::raster
