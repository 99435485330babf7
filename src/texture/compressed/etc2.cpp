#include <algorithm>
#include <cstdlib>

#include "texture/compressed/blocks.hpp"

namespace retriever::texture {
namespace {

using Colour = std::array<int, 3>;
using Palette = std::array<uint64_t, 4>;

// The specification numbers a block's bits as those of a big-endian number, and its texels by columns.
class Bits {
 public:
  explicit Bits(uint64_t block) : bits_(__builtin_bswap64(block)) {}
  int operator()(unsigned highest, unsigned lowest) const {
    return static_cast<int>(bits_ >> lowest & ((2U << (highest - lowest)) - 1));
  }
  int operator()(unsigned bit) const { return (*this)(bit, bit); }

 private:
  uint64_t bits_;
};

constexpr unsigned by_columns(unsigned texel) { return texel % 4 * 4 + texel / 4; }
constexpr int widen(int value, int bits) { return value << (8 - bits) | value >> (2 * bits - 8); }
constexpr Colour widen(Colour colour, int bits) {
  return {widen(colour[0], bits), widen(colour[1], bits), widen(colour[2], bits)};
}

uint64_t opaque(const Colour& colour, int brightening = 0) {
  uint64_t texel = 0xFF000000;
  for (unsigned channel = 0; channel < 3; ++channel)
    texel |= std::clamp(colour[channel] + brightening, 0, 255) << 8 * channel;
  return texel;
}

constexpr int distances[8] = {3, 6, 11, 16, 23, 32, 41, 64};

Palette t_palette(const Bits& bits) {
  const Colour first = widen({bits(60, 59) << 2 | bits(57, 56), bits(55, 52), bits(51, 48)}, 4);
  const Colour second = widen({bits(47, 44), bits(43, 40), bits(39, 36)}, 4);
  const int distance = distances[bits(35, 34) << 1 | bits(32)];
  return {opaque(first), opaque(second, distance), opaque(second), opaque(second, -distance)};
}

Palette h_palette(const Bits& bits) {
  const Colour first = widen({bits(62, 59), bits(58, 56) << 1 | bits(52), bits(51) << 3 | bits(49, 47)}, 4);
  const Colour second = widen({bits(46, 43), bits(42, 39), bits(38, 35)}, 4);
  const int distance = distances[bits(34) << 2 | bits(32) << 1 | (first >= second ? 1 : 0)];
  return {opaque(first, distance), opaque(first, -distance), opaque(second, distance), opaque(second, -distance)};
}

Palette half_palette(const Colour& base, int table, bool has_cutout) {
  constexpr int small[8] = {2, 5, 9, 13, 18, 24, 33, 47};
  constexpr int large[8] = {8, 17, 29, 42, 60, 80, 106, 183};
  return {opaque(base, has_cutout ? 0 : small[table]), opaque(base, large[table]), opaque(base, -small[table]),
          opaque(base, -large[table])};
}

// One palette for each half of the block.
BlockTexels paint(const Bits& bits, const Palette& first, const Palette& second, bool has_cutout) {
  BlockTexels texels;
  for (unsigned texel = 0; texel < 16; ++texel) {
    const unsigned place = by_columns(texel);
    const int code = bits(16 + place) << 1 | bits(place);
    const bool in_second = (bits(32) != 0 ? texel : place) >= 8;
    texels[texel] = has_cutout && code == 2 ? 0 : (in_second ? second : first)[code];
  }
  return texels;
}

BlockTexels paint_halves(const Bits& bits, const Colour& first, const Colour& second, bool has_cutout) {
  return paint(bits, half_palette(first, bits(39, 37), has_cutout), half_palette(second, bits(36, 34), has_cutout),
               has_cutout);
}

BlockTexels paint_plane(const Bits& bits) {
  const auto colour = [](int red, int green, int blue) {
    return Colour{widen(red, 6), widen(green, 7), widen(blue, 6)};
  };
  const Colour origin =
      colour(bits(62, 57), bits(56) << 6 | bits(54, 49), bits(48) << 5 | bits(44, 43) << 3 | bits(41, 39));
  const Colour right = colour(bits(38, 34) << 1 | bits(32), bits(31, 25), bits(24, 19));
  const Colour below = colour(bits(18, 13), bits(12, 6), bits(5, 0));
  BlockTexels texels;
  for (int texel = 0; texel < 16; ++texel) {
    Colour mixed;
    for (unsigned channel = 0; channel < 3; ++channel) {
      const int start = origin[channel];
      mixed[channel] =
          (texel % 4 * (right[channel] - start) + texel / 4 * (below[channel] - start) + 4 * start + 2) >> 2;
    }
    texels[texel] = opaque(mixed);
  }
  return texels;
}

// What an EAC block adds to its base for that texel, before the multiplier.
int modifier(const Bits& bits, unsigned texel) {
  // The other four of each table are these less one, and positive.
  constexpr uint8_t subtracted[16][4] = {{3, 6, 9, 15}, {3, 7, 10, 13}, {2, 5, 8, 13}, {2, 4, 6, 13},
                                         {3, 6, 8, 12}, {3, 7, 9, 11},  {4, 7, 8, 11}, {3, 5, 8, 11},
                                         {2, 6, 8, 10}, {2, 5, 8, 10},  {2, 4, 8, 10}, {2, 5, 7, 10},
                                         {3, 4, 7, 10}, {1, 2, 3, 10},  {4, 6, 8, 9},  {3, 5, 7, 9}};
  const unsigned lowest = 45 - 3 * by_columns(texel);
  const int code = bits(lowest + 2, lowest);
  const int magnitude = subtracted[bits(51, 48)][code % 4];
  return code < 4 ? -magnitude : magnitude - 1;
}

// The eleven bits, widened to sixteen.
uint64_t eac_value(const Bits& bits, unsigned texel, bool is_signed) {
  const int change = modifier(bits, texel) * std::max(bits(55, 52) * 8, 1);
  if (!is_signed) {
    const int value = std::clamp(bits(63, 56) * 8 + 4 + change, 0, 2047);
    return value << 5 | value >> 6;
  }
  const int value = std::clamp(std::max<int>(static_cast<int8_t>(bits(63, 56)), -127) * 8 + change, -1023, 1023);
  const int magnitude = std::abs(value) << 5 | std::abs(value) >> 5;
  return static_cast<uint16_t>(value < 0 ? -magnitude : magnitude);
}

}  // namespace

BlockTexels decode_etc2(uint64_t block, bool punch_through) {
  const Bits bits(block);
  const bool has_cutout = punch_through && bits(33) == 0;
  if (!punch_through && bits(33) == 0) {
    return paint_halves(bits, widen({bits(63, 60), bits(55, 52), bits(47, 44)}, 4),
                        widen({bits(59, 56), bits(51, 48), bits(43, 40)}, 4), false);
  }
  const Colour first{bits(63, 59), bits(55, 51), bits(47, 43)};
  const auto difference = [&](unsigned lowest) { return (bits(lowest + 2, lowest) ^ 4) - 4; };
  const Colour second{first[0] + difference(56), first[1] + difference(48), first[2] + difference(40)};
  // A channel that leaves its range selects one of the other modes.
  const auto overflows = [&](unsigned channel) { return second[channel] < 0 || second[channel] > 31; };
  if (overflows(0) || overflows(1)) {
    const Palette palette = overflows(0) ? t_palette(bits) : h_palette(bits);
    return paint(bits, palette, palette, has_cutout);
  }
  return overflows(2) ? paint_plane(bits) : paint_halves(bits, widen(first, 5), widen(second, 5), has_cutout);
}

BlockTexels decode_etc2_alpha(const Block& block) {
  const Bits bits(block[0]);
  BlockTexels texels = decode_etc2(block[1], false);
  for (unsigned texel = 0; texel < 16; ++texel) {
    const uint64_t alpha = std::clamp(bits(63, 56) + modifier(bits, texel) * bits(55, 52), 0, 255);
    texels[texel] = (texels[texel] & 0xFFFFFF) | alpha << 24;
  }
  return texels;
}

BlockTexels decode_eac(const Block& block, unsigned channel_count, bool is_signed) {
  BlockTexels texels{};
  for (unsigned channel = 0; channel < channel_count; ++channel) {
    const Bits bits(block[channel]);
    for (unsigned texel = 0; texel < 16; ++texel) texels[texel] |= eac_value(bits, texel, is_signed) << 16 * channel;
  }
  return texels;
}

}  // namespace retriever::texture
