#include <bit>
#include <utility>

#include "texture/compressed/bptc.hpp"

namespace retriever::texture {
namespace {

// But for the first, each member is a number of bits.
struct Mode {
  uint8_t subset_count;
  uint8_t partition;
  uint8_t rotation;
  uint8_t index_selection;
  uint8_t colour;
  uint8_t alpha;
  uint8_t endpoint_low_bit;
  uint8_t subset_low_bit;
  uint8_t index;
  uint8_t second_index;
};

constexpr Mode modes[8] = {
    {3, 4, 0, 0, 4, 0, 1, 0, 3, 0}, {2, 6, 0, 0, 6, 0, 0, 1, 3, 0}, {3, 6, 0, 0, 5, 0, 0, 0, 2, 0},
    {2, 6, 0, 0, 7, 0, 1, 0, 2, 0}, {1, 0, 2, 1, 5, 6, 0, 0, 2, 3}, {1, 0, 2, 0, 7, 8, 0, 0, 2, 2},
    {1, 0, 0, 0, 7, 7, 1, 0, 4, 0}, {2, 6, 0, 0, 5, 5, 1, 0, 2, 0},
};

using Colour = std::array<int, 4>;

std::array<Colour, 6> take_endpoints(bptc::BitStream& stream, const Mode& mode) {
  std::array<Colour, 6> endpoints{};
  const unsigned count = 2U * mode.subset_count;
  const auto bits_of = [&](unsigned channel) { return channel == 3 ? mode.alpha : mode.colour; };
  for (unsigned channel = 0; channel < 4; ++channel) {
    for (unsigned index = 0; index < count; ++index) endpoints[index][channel] = stream.take(bits_of(channel));
  }
  const int low_bits = mode.endpoint_low_bit + mode.subset_low_bit;
  int low = 0;
  for (unsigned index = 0; index < count; ++index) {
    if (mode.endpoint_low_bit != 0 || index % 2 == 0) low = stream.take(low_bits);
    for (unsigned channel = 0; channel < 4; ++channel) {
      const int bits = bits_of(channel) + low_bits;
      const int raised = (endpoints[index][channel] << low_bits | low) << (8 - bits);
      endpoints[index][channel] = bits_of(channel) == 0 ? 255 : raised | raised >> bits;
    }
  }
  return endpoints;
}

}  // namespace

BlockTexels decode_bc7(const Block& block) {
  const int number = std::countr_zero(block[0]);
  if (number >= 8) return {};
  const Mode& mode = modes[number];
  bptc::BitStream stream(block);
  stream.take(number + 1);
  const bptc::Partition partition = bptc::partition(mode.subset_count, stream.take(mode.partition));
  const int rotation = stream.take(mode.rotation);
  const bool swaps_indices = stream.take(mode.index_selection) != 0;
  const std::array<Colour, 6> endpoints = take_endpoints(stream, mode);
  auto colour_weights = take_weights(stream, mode.index, partition);
  auto alpha_weights = mode.second_index != 0 ? take_weights(stream, mode.second_index, partition) : colour_weights;
  if (swaps_indices) std::swap(colour_weights, alpha_weights);

  std::array<unsigned, 4> shifts{0, 8, 16, 24};
  if (rotation != 0) std::swap(shifts[3], shifts[rotation - 1]);
  BlockTexels texels{};
  for (unsigned texel = 0; texel < 16; ++texel) {
    const size_t first = 2 * partition.subset_of(texel);
    for (unsigned channel = 0; channel < 4; ++channel) {
      const int weight = channel == 3 ? alpha_weights[texel] : colour_weights[texel];
      const uint64_t value = bptc::interpolate(endpoints[first][channel], endpoints[first + 1][channel], weight);
      texels[texel] |= value << shifts[channel];
    }
  }
  return texels;
}

}  // namespace retriever::texture
