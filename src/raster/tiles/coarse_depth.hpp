// Drops the blocks of a large triangle that lie wholly behind what the depth attachment holds.
#pragma once

#include "raster/fragment/fragment_routine.hpp"
#include "raster/setup/coverage.hpp"

namespace retriever::raster {

// It reads the attachment itself, so there is no second copy of the depth to keep right. Quads of the same draw that
// are still queued can only bring the depth nearer, so the result never differs from that of the test of each sample.
class CoarseDepth {
 public:
  // `shader` may be null.
  CoarseDepth(const FragmentKey& key, const FragmentData& data, const Linkage& linkage, const ir::Shader* shader);

  bool can_hide() const { return surface_ != nullptr; }
  // Removes hidden blocks, and returns how many are left. `bounds` are those that the blocks were made within.
  size_t filter(const std::array<const std::byte*, 3>& records, const Rectangle& bounds, std::span<Block> blocks) const;

 private:
  const texture::Surface* surface_ = nullptr;  // Null when a failed depth test does not settle a fragment.
  bool keeps_less_ = false;
  std::array<float, 2> limits_{};
};

}  // namespace retriever::raster
