#include "texture/compressed/astc/texel_maps.hpp"

#include <algorithm>
#include <bit>

namespace retriever::texture::astc {
namespace {

// Where the texels along one side of a block lie in its grid: between two weights, some sixteenths from the first.
struct Axis {
  TexelRow first{};
  TexelRow second{};
  TexelRow sixteenths{};
};

constexpr Axis axis_of(unsigned texel_count, unsigned weight_count) {
  const unsigned step = (1024 + texel_count / 2) / (texel_count - 1);
  Axis axis;
  for (unsigned texel = 0; texel < texel_count; ++texel) {
    const unsigned position = (step * texel * (weight_count - 1) + 32) >> 6;
    axis.first[texel] = position / 16;
    axis.second[texel] = std::min(position / 16 + 1, weight_count - 1);
    axis.sixteenths[texel] = position % 16;
  }
  return axis;
}

constexpr unsigned min_side = 4;
constexpr unsigned min_grid_side = 2;

constexpr auto axes = [] {
  std::array<std::array<Axis, max_side - min_grid_side + 1>, max_side - min_side + 1> table{};
  for (unsigned texels = min_side; texels <= max_side; ++texels) {
    for (unsigned weights = min_grid_side; weights <= texels; ++weights)
      table[texels - min_side][weights - min_grid_side] = axis_of(texels, weights);
  }
  return table;
}();

// A row of texels at once.
using Bytes = uint8_t __attribute__((vector_size(sizeof(TexelRow))));
using Shorts = uint16_t __attribute__((vector_size(2 * sizeof(TexelRow))));

Shorts widened(const TexelRow& row) { return __builtin_convertvector(std::bit_cast<Bytes>(row), Shorts); }

// The specification's hash52.
uint32_t scramble(uint32_t seed) {
  seed ^= seed >> 15;
  seed *= 0xEEDE0891;  // (1 - 2^17) (1 + 2^7) (1 + 2^4)
  seed ^= seed >> 5;
  seed += seed << 16;
  seed ^= seed >> 7;
  seed ^= seed >> 3;
  seed ^= seed << 6;
  return seed ^ seed >> 17;
}

// Each partition has a plane over the block, whose height wraps at 64. A texel belongs to the highest.
struct Sawtooth {
  uint8_t start;
  uint8_t x_step;
  uint8_t y_step;
};

Sawtooth sawtooth_of(const Configuration& configuration, unsigned partition, Extent footprint) {
  const unsigned seed = configuration.partition_seed;
  const uint32_t random = scramble(seed + 1024 * (configuration.partition_count - 1));
  std::array<unsigned, 2> shifts{configuration.partition_count == 3 ? 6U : 5U, field(seed, 1, 1) != 0 ? 4U : 5U};
  if (seed % 2 != 0) std::swap(shifts[0], shifts[1]);
  const unsigned spacing = footprint.width * footprint.height < 31 ? 2 : 1;
  const auto step = [&](unsigned axis) {
    const unsigned root = field(random, 8 * partition + 4 * axis, 4);
    return static_cast<uint8_t>((root * root >> shifts[axis]) * spacing);
  };
  return {static_cast<uint8_t>(random >> (14 - 4 * partition)), step(0), step(1)};
}

}  // namespace

TexelMap infill_weights(const Configuration& configuration, const Values& weights, unsigned plane, Extent footprint) {
  const Extent grid = configuration.grid;
  const Axis& across = axes[footprint.width - min_side][grid.width - min_grid_side];
  const Axis& down = axes[footprint.height - min_side][grid.height - min_grid_side];
  // For each row of the grid, the weights on both sides of each column of texels.
  TexelMap left{};
  TexelMap right{};
  const size_t stride = configuration.plane_count;
  for (size_t y = 0; y < grid.height; ++y) {
    const uint8_t* row = &weights[y * grid.width * stride + plane];
    for (unsigned x = 0; x < footprint.width; ++x) {
      left[y][x] = row[across.first[x] * stride];
      right[y][x] = row[across.second[x] * stride];
    }
  }
  const Shorts rightward = widened(across.sixteenths);
  TexelMap map;
  for (unsigned y = 0; y < footprint.height; ++y) {
    const unsigned above = down.first[y];
    const unsigned below = down.second[y];
    const uint16_t downward = down.sixteenths[y];
    // Only this share is rounded, and the other three make up the sixteen.
    const Shorts diagonal = (rightward * downward + 8) >> 4;
    const Shorts sum = widened(left[above]) * (16 - rightward - downward + diagonal) +
                       widened(right[above]) * (rightward - diagonal) + widened(left[below]) * (downward - diagonal) +
                       widened(right[below]) * diagonal;
    map[y] = std::bit_cast<TexelRow>(__builtin_convertvector((sum + 8) >> 4, Bytes));
  }
  return map;
}

TexelMap select_partitions(const Configuration& configuration, Extent footprint) {
  TexelMap map{};
  if (configuration.partition_count == 1) return map;
  constexpr Bytes columns{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
  Bytes highest[max_side]{};
  for (unsigned partition = 0; partition < configuration.partition_count; ++partition) {
    const Sawtooth sawtooth = sawtooth_of(configuration, partition, footprint);
    const Bytes number = Bytes{} + static_cast<uint8_t>(partition);
    Bytes row = columns * sawtooth.x_step + sawtooth.start;
    for (unsigned y = 0; y < footprint.height; ++y, row += sawtooth.y_step) {
      const Bytes height = row % 64;
      const auto is_higher = height > highest[y];
      map[y] = std::bit_cast<TexelRow>(is_higher ? number : std::bit_cast<Bytes>(map[y]));
      highest[y] = is_higher ? height : highest[y];
    }
  }
  return map;
}

}  // namespace retriever::texture::astc
