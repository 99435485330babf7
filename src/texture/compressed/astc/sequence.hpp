// ASTC's integer sequences, which pack values from ranges whose sizes need not be powers of two.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

namespace retriever::texture::astc {

// A block, or a stream that is cut from one.
using Bits = __uint128_t;

// Up to 31 bits.
constexpr unsigned field(Bits bits, unsigned first, unsigned count) {
  return static_cast<unsigned>(bits >> first) & ((1U << count) - 1);
}

struct Sequence {
  unsigned count = 0;
  unsigned range = 0;  // The ranges are numbered by size: 0 is 0..1, 1 is 0..2, and 20 is 0..255.

  unsigned size_bits() const;
};

constexpr unsigned max_weights = 64;
constexpr unsigned max_endpoint_values = 18;

// The sequence of an even number of values with the largest range that fits. None if the block is illegal.
std::optional<Sequence> fit_endpoint_values(unsigned count, int available_bits);

// Values are unpacked in whole groups of up to five, so there is room for a few more than a sequence has.
using Values = std::array<uint8_t, max_weights + 4>;

// Both read from the stream's lowest bit on. Weights are unquantised to 0..64, and endpoint values to 0..255.
Values read_weights(Bits stream, Sequence sequence);
Values read_endpoint_values(Bits stream, Sequence sequence);

}  // namespace retriever::texture::astc
