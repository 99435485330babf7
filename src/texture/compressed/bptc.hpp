// What BC6H and BC7 share: a stream of bits, partitions into subsets, and interpolation between endpoints.
#pragma once

#include "texture/compressed/blocks.hpp"

namespace retriever::texture::bptc {

class BitStream {
 public:
  explicit BitStream(const Block& block) : low_(block[0]), high_(block[1]) {}

  // Up to 16 bits, the lowest first.
  int take(unsigned count) {
    const auto bits = static_cast<int>(low_ & ((1U << count) - 1));
    low_ = low_ >> count | high_ << 1 << (63 - count);
    high_ >>= count;
    return bits;
  }

 private:
  uint64_t low_;
  uint64_t high_;
};

struct Partition {
  uint32_t subsets = 0;  // Two bits for each texel.
  uint16_t anchors = 1;  // A bit for each texel whose index leaves out its highest bit.

  size_t subset_of(unsigned texel) const { return subsets >> 2 * texel & 3; }
};

Partition partition(unsigned subset_count, unsigned number);

// Reads an index for each texel, and gives the second endpoint's weight out of 64.
std::array<uint8_t, 16> take_weights(BitStream& stream, unsigned index_bits, const Partition& partition);

inline int interpolate(int first, int second, int weight) {
  return ((64 - weight) * first + weight * second + 32) >> 6;
}

}  // namespace retriever::texture::bptc
