#include "raster/tiles/coarse_depth.hpp"

#include <bit>
#include <cmath>
#include <cstring>

#include "raster/fragment/fragment_operations.hpp"

namespace retriever::raster {
namespace {

constexpr int32_t block = block_width(1);

// Whether every stored depth of the block is below `low` or above `high`. Floats that are not negative order as
// integers, and a negative one counts as inside.
template <class Texel>
bool is_outside(const texture::Surface& surface, const Block& at, int32_t mask, int32_t low, int32_t high) {
  const int32_t sign = mask == INT32_MAX ? INT32_MIN : 0;
  const std::byte* row = surface.address + size_t{at.y} * surface.row_pitch_bytes + at.x * sizeof(Texel);
  for (int32_t y = 0; y < block; ++y, row += surface.row_pitch_bytes) {
    std::array<Texel, block> texels;
    std::memcpy(texels.data(), row, sizeof texels);
    // One of the differences is negative for a texel outside, so the sign bit survives only if all are outside.
    int32_t outside = -1;
    for (const Texel texel : texels) outside &= (((texel & mask) - low) | (high - (texel & mask))) & ~(texel & sign);
    if (outside >= 0) return false;
  }
  return true;
}

}  // namespace

CoarseDepth::CoarseDepth(const FragmentKey& key, const FragmentData& data, const Linkage& linkage,
                         const ir::Shader* shader)
    : limits_(data.depth_limits[0]) {
  const VkCompareOp compare = key.state.depth_compare;
  keeps_less_ = compare == VK_COMPARE_OP_LESS || compare == VK_COMPARE_OP_LESS_OR_EQUAL;
  const bool is_ordered = keeps_less_ || compare == VK_COMPARE_OP_GREATER || compare == VK_COMPARE_OP_GREATER_OR_EQUAL;
  const bool is_one_picture =
      key.state.samples == 1 && !key.layered && data.target->view_mask == 0 && linkage.viewport_word == 0;
  if (is_ordered && is_one_picture && !key.depth_bias && !key.state.stencil_test &&
      (!shader || allows_early_tests(*shader))) {
    surface_ = &data.target->depth;
  }
}

size_t CoarseDepth::filter(const std::array<const std::byte*, 3>& records, const Rectangle& bounds,
                           std::span<Block> blocks) const {
  std::array<float, 3> depths;
  for (size_t n = 0; n < 3; ++n) std::memcpy(&depths[n], records[n] + offsetof(VertexHeader, z), sizeof(float));
  const float nearest =
      std::clamp(keeps_less_ ? std::ranges::min(depths) : std::ranges::max(depths), limits_[0], limits_[1]);
  if (!(nearest > 0 && nearest <= 1 && depths[0] + depths[1] + depths[2] < INFINITY)) return blocks.size();

  const bool is_float = surface_->format == VK_FORMAT_D32_SFLOAT;
  const bool is_short = surface_->format == VK_FORMAT_D16_UNORM;
  const int32_t mask = is_float ? INT32_MAX : is_short ? 0xFFFF : 0xFFFFFF;
  const int32_t bits = is_float ? std::bit_cast<int32_t>(nearest) : static_cast<int32_t>(double{nearest} * mask);
  const int32_t low = keeps_less_ ? bits - 1 : 0;
  const int32_t high = keeps_less_ ? INT32_MAX : bits + 2;
  const auto is_hidden = [&](const Block& at) {
    if (at.x + block > bounds.right || at.y + block > bounds.bottom) return false;
    return (is_short ? is_outside<uint16_t> : is_outside<int32_t>)(*surface_, at, mask, std::max(low, 0), high);
  };
  return std::ranges::remove_if(blocks, is_hidden).begin() - blocks.begin();
}

}  // namespace retriever::raster
