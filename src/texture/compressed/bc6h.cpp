#include <algorithm>
#include <cstdlib>
#include <span>

#include "texture/compressed/bptc.hpp"

namespace retriever::texture {
namespace {

// A run of the block's bits, and the bits of an endpoint's channel that they go to. A run may go downwards.
struct Run {
  uint8_t channel;
  uint8_t endpoint;
  uint8_t first_bit;
  uint8_t last_bit;
};

struct Mode {
  int number = 0;
  bool has_deltas = false;  // The other endpoints are differences from the first.
  std::array<Run, 23> runs{};
  uint8_t run_count = 0;
  std::array<std::array<uint8_t, 3>, 4> bits{};  // By endpoint and channel.
};

constexpr uint8_t read_number(const char*& text) {
  uint8_t number = 0;
  for (; *text >= '0' && *text <= '9'; ++text) number = number * 10 + (*text - '0');
  return number;
}

// "g2:0-3" is bits 0 to 3 of the green of endpoint 2.
constexpr Mode read_mode(int number, bool has_deltas, const char* text) {
  Mode mode{.number = number, .has_deltas = has_deltas};
  while (*text != 0) {
    Run& run = mode.runs[mode.run_count++];
    run.channel = text[0] == 'r' ? 0 : text[0] == 'g' ? 1 : 2;
    run.endpoint = text[1] - '0';
    text += 3;
    run.first_bit = read_number(text);
    run.last_bit = *text == '-' ? read_number(++text) : run.first_bit;
    uint8_t& bits = mode.bits[run.endpoint][run.channel];
    bits = std::max<uint8_t>(bits, std::max(run.first_bit, run.last_bit) + 1);
    if (*text == ' ') ++text;
  }
  return mode;
}

constexpr Mode modes[] = {
    read_mode(0, true,
              "g2:4 b2:4 b3:4 r0:0-9 g0:0-9 b0:0-9 r1:0-4 g3:4 g2:0-3 g1:0-4 b3:0 g3:0-3 b1:0-4 b3:1 b2:0-3 r2:0-4 "
              "b3:2 r3:0-4 b3:3"),
    read_mode(1, true,
              "g2:5 g3:4 g3:5 r0:0-6 b3:0 b3:1 b2:4 g0:0-6 b2:5 b3:2 g2:4 b0:0-6 b3:3 b3:5 b3:4 r1:0-5 g2:0-3 g1:0-5 "
              "g3:0-3 b1:0-5 b2:0-3 r2:0-5 r3:0-5"),
    read_mode(2, true,
              "r0:0-9 g0:0-9 b0:0-9 r1:0-4 r0:10 g2:0-3 g1:0-3 g0:10 b3:0 g3:0-3 b1:0-3 b0:10 b3:1 b2:0-3 r2:0-4 b3:2 "
              "r3:0-4 b3:3"),
    read_mode(6, true,
              "r0:0-9 g0:0-9 b0:0-9 r1:0-3 r0:10 g3:4 g2:0-3 g1:0-4 g0:10 g3:0-3 b1:0-3 b0:10 b3:1 b2:0-3 r2:0-3 b3:0 "
              "b3:2 r3:0-3 g2:4 b3:3"),
    read_mode(10, true,
              "r0:0-9 g0:0-9 b0:0-9 r1:0-3 r0:10 b2:4 g2:0-3 g1:0-3 g0:10 b3:0 g3:0-3 b1:0-4 b0:10 b2:0-3 r2:0-3 b3:1 "
              "b3:2 r3:0-3 b3:4 b3:3"),
    read_mode(14, true,
              "r0:0-8 b2:4 g0:0-8 g2:4 b0:0-8 b3:4 r1:0-4 g3:4 g2:0-3 g1:0-4 b3:0 g3:0-3 b1:0-4 b3:1 b2:0-3 r2:0-4 "
              "b3:2 r3:0-4 b3:3"),
    read_mode(18, true,
              "r0:0-7 g3:4 b2:4 g0:0-7 b3:2 g2:4 b0:0-7 b3:3 b3:4 r1:0-5 g2:0-3 g1:0-4 b3:0 g3:0-3 b1:0-4 b3:1 b2:0-3 "
              "r2:0-5 r3:0-5"),
    read_mode(22, true,
              "r0:0-7 b3:0 b2:4 g0:0-7 g2:5 g2:4 b0:0-7 g3:5 b3:4 r1:0-4 g3:4 g2:0-3 g1:0-5 g3:0-3 b1:0-4 b3:1 b2:0-3 "
              "r2:0-4 b3:2 r3:0-4 b3:3"),
    read_mode(26, true,
              "r0:0-7 b3:1 b2:4 g0:0-7 b2:5 g2:4 b0:0-7 b3:5 b3:4 r1:0-4 g3:4 g2:0-3 g1:0-4 b3:0 g3:0-3 b1:0-5 b2:0-3 "
              "r2:0-4 b3:2 r3:0-4 b3:3"),
    read_mode(30, false,
              "r0:0-5 g3:4 b3:0 b3:1 b2:4 g0:0-5 g2:5 b2:5 b3:2 g2:4 b0:0-5 g3:5 b3:3 b3:5 b3:4 r1:0-5 g2:0-3 g1:0-5 "
              "g3:0-3 b1:0-5 b2:0-3 r2:0-5 r3:0-5"),
    read_mode(3, false, "r0:0-9 g0:0-9 b0:0-9 r1:0-9 g1:0-9 b1:0-9"),
    read_mode(7, true, "r0:0-9 g0:0-9 b0:0-9 r1:0-8 r0:10 g1:0-8 g0:10 b1:0-8 b0:10"),
    read_mode(11, true, "r0:0-9 g0:0-9 b0:0-9 r1:0-7 r0:11-10 g1:0-7 g0:11-10 b1:0-7 b0:11-10"),
    read_mode(15, true, "r0:0-9 g0:0-9 b0:0-9 r1:0-3 r0:15-10 g1:0-3 g0:15-10 b1:0-3 b0:15-10"),
};

using Endpoints = std::array<std::array<int, 3>, 4>;

int sign_extend(int value, unsigned bits) {
  return static_cast<int>(static_cast<unsigned>(value) << (32 - bits)) >> (32 - bits);
}

Endpoints take_endpoints(bptc::BitStream& stream, const Mode& mode) {
  Endpoints endpoints{};
  for (const Run& run : std::span(mode.runs).first(mode.run_count)) {
    int& value = endpoints[run.endpoint][run.channel];
    if (run.first_bit <= run.last_bit) {
      value |= stream.take(run.last_bit - run.first_bit + 1) << run.first_bit;
    } else {
      for (int bit = run.first_bit; bit >= run.last_bit; --bit) value |= stream.take(1) << bit;
    }
  }
  for (unsigned endpoint = 1; endpoint < 4 && mode.has_deltas && mode.bits[endpoint][0] != 0; ++endpoint) {
    for (unsigned channel = 0; channel < 3; ++channel) {
      int& value = endpoints[endpoint][channel];
      value = (endpoints[0][channel] + sign_extend(value, mode.bits[endpoint][channel])) & ((1 << mode.bits[0][0]) - 1);
    }
  }
  return endpoints;
}

// Stretches an endpoint to 16 bits.
int unquantise(int field, unsigned bits, bool is_signed) {
  const int value = is_signed ? sign_extend(field, bits) : field;
  if (bits == 16 || value == 0) return value;
  const int magnitude = std::abs(value);
  const bool is_highest = magnitude >= (1 << (bits - is_signed)) - 1;
  const int stretched = is_highest ? 0xFFFF >> is_signed : ((magnitude << 15) + 0x4000) >> (bits - 1);
  return value < 0 ? -stretched : stretched;
}

uint64_t to_half(int value, bool is_signed) {
  return (value < 0 ? 0x8000 : 0) | std::abs(value) * 31 >> (is_signed ? 5 : 6);
}

}  // namespace

BlockTexels decode_bc6h(const Block& block, bool is_signed) {
  bptc::BitStream stream(block);
  const int number = stream.take((block[0] & 2) == 0 ? 2 : 5);
  const Mode* mode = std::ranges::find(modes, number, &Mode::number);
  if (mode == std::end(modes)) return {};

  Endpoints endpoints = take_endpoints(stream, *mode);
  for (auto& endpoint : endpoints) {
    for (int& value : endpoint) value = unquantise(value, mode->bits[0][0], is_signed);
  }
  const bool is_split = mode->bits[2][0] != 0;
  const bptc::Partition partition = is_split ? bptc::partition(2, stream.take(5)) : bptc::Partition{};
  const std::array<uint8_t, 16> weights = take_weights(stream, is_split ? 3 : 4, partition);
  BlockTexels texels{};
  for (unsigned texel = 0; texel < 16; ++texel) {
    const size_t first = 2 * partition.subset_of(texel);
    for (unsigned channel = 0; channel < 3; ++channel) {
      const int value = bptc::interpolate(endpoints[first][channel], endpoints[first + 1][channel], weights[texel]);
      texels[texel] |= to_half(value, is_signed) << 16 * channel;
    }
  }
  return texels;
}

}  // namespace retriever::texture
