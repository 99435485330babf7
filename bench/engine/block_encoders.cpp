#include "bench/engine/block_encoders.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <span>

#include "client/geometry.hpp"

namespace bench {
namespace {

using namespace client;

constexpr uint32_t block_texels = 16;
using Block = std::array<Vec3, block_texels>;
// A bit for each texel of a block.
using Subset = uint16_t;
constexpr Subset whole_block = 0xffff;

bool contains(Subset subset, uint32_t texel) { return subset >> texel & 1; }
std::array<float, 3> channels(Vec3 color) { return {color.x, color.y, color.z}; }
float brightness(Vec3 color) { return color.x + color.y + color.z; }
uint32_t quantize(float value, uint32_t bits) { return uint32_t(std::lrint(value / 255 * float((1 << bits) - 1))); }

// Appends fields from the lowest bit of each byte upward.
class BitWriter {
 public:
  void put(uint32_t value, uint32_t bits) {
    pending_ |= uint64_t{value} << pending_bits_;
    for (pending_bits_ += bits; pending_bits_ >= 8; pending_bits_ -= 8, pending_ >>= 8) {
      bytes.push_back(std::byte(pending_));
    }
  }

  std::vector<std::byte> bytes;

 private:
  uint64_t pending_ = 0;
  uint32_t pending_bits_ = 0;
};

// The colours between two endpoints, in equal steps.
struct Ramp {
  Vec3 first, last;
  uint32_t steps;

  uint32_t index(Vec3 color) const {
    const Vec3 span = last - first;
    const float share = dot(color - first, span) / std::max(dot(span, span), 1e-3f);
    return uint32_t(std::lrint(std::clamp(share, 0.f, 1.f) * float(steps)));
  }

  float squared_error(Vec3 color) const {
    const Vec3 miss = first + (last - first) * (float(index(color)) / float(steps)) - color;
    return dot(miss, miss);
  }
};

// From the subset's darkest texel to its brightest.
Ramp fit_ramp(const Block& block, Subset subset, uint32_t steps) {
  Ramp ramp{{256, 256, 256}, {-1, -1, -1}, steps};
  for (uint32_t texel = 0; texel < block_texels; ++texel) {
    if (!contains(subset, texel)) continue;
    if (brightness(block[texel]) < brightness(ramp.first)) ramp.first = block[texel];
    if (brightness(block[texel]) > brightness(ramp.last)) ramp.last = block[texel];
  }
  return ramp;
}

void encode_bc1(const Block& block, BitWriter& out) {
  const auto pack = [](Vec3 color) {
    return quantize(color.x, 5) << 11 | quantize(color.y, 6) << 5 | quantize(color.z, 5);
  };
  Ramp ramp = fit_ramp(block, whole_block, 3);
  // Only a block whose first endpoint is the greater has four opaque colours.
  if (pack(ramp.first) < pack(ramp.last)) std::swap(ramp.first, ramp.last);
  const bool flat = pack(ramp.first) == pack(ramp.last);
  out.put(pack(ramp.first), 16);
  out.put(pack(ramp.last), 16);
  constexpr uint32_t codes[] = {0, 2, 3, 1};
  for (const Vec3 color : block) out.put(flat ? 0 : codes[ramp.index(color)], 2);
}

void encode_bc5(const Block& block, BitWriter& out) {
  for (const auto channel : {&Vec3::x, &Vec3::y}) {
    const auto [least, most] = std::ranges::minmax(block, {}, channel);
    const Ramp ramp{{most.*channel}, {least.*channel}, 7};
    out.put(uint32_t(most.*channel), 8);
    out.put(uint32_t(least.*channel), 8);
    constexpr uint32_t codes[] = {0, 2, 3, 4, 5, 6, 7, 1};
    for (const Vec3& color : block) out.put(codes[ramp.index({color.*channel})], 3);
  }
}

// The second subsets of BC7's first 16 partitions. The anchor of each is the last texel.
constexpr Subset partitions[] = {0xcccc, 0x8888, 0xeeee, 0xecc8, 0xc880, 0xfeec, 0xfec8, 0xec80,
                                 0xc800, 0xffec, 0xfe80, 0xe800, 0xffe8, 0xff00, 0xfff0, 0xf000};
constexpr uint32_t last_texel = block_texels - 1;

// An anchor's index is stored without its highest bit, so it must lie in the first half of its ramp.
Ramp fit_anchored_ramp(const Block& block, Subset subset, uint32_t steps, uint32_t anchor) {
  Ramp ramp = fit_ramp(block, subset, steps);
  if (ramp.index(block[anchor]) > steps / 2) std::swap(ramp.first, ramp.last);
  return ramp;
}

void put_index(const Ramp& ramp, Vec3 color, bool anchor, BitWriter& out) {
  const uint32_t largest = anchor ? ramp.steps / 2 : ramp.steps;
  out.put(std::min(ramp.index(color), largest), std::bit_width(largest));
}

// Each endpoint loses its lowest bits. The one below those kept is shared, and is always written as 1.
void put_endpoints(std::span<const Ramp> ramps, uint32_t bits, BitWriter& out) {
  for (uint32_t channel = 0; channel < 3; ++channel) {
    for (const Ramp& ramp : ramps) {
      for (const Vec3 end : {ramp.first, ramp.last}) out.put(uint32_t(channels(end)[channel]) >> (8 - bits), bits);
    }
  }
}

// The partition that separates bright texels from dark ones best.
uint32_t choose_partition(const Block& block) {
  float mean = 0;
  for (const Vec3 color : block) mean += brightness(color) / block_texels;
  std::array<float, std::size(partitions)> separations{};
  for (size_t at = 0; at < separations.size(); ++at) {
    float excess = 0;
    for (uint32_t texel = 0; texel < block_texels; ++texel) {
      excess += float(contains(partitions[at], texel)) * (brightness(block[texel]) - mean);
    }
    const int count = std::popcount(partitions[at]);
    separations[at] = excess * excess / float(count * (block_texels - count));
  }
  return uint32_t(std::ranges::max_element(separations) - separations.begin());
}

// Mode 6 has one ramp of 16 colours, and mode 1 two ramps of 8 with coarser endpoints. The closer one is written.
void encode_bc7(const Block& block, BitWriter& out) {
  const uint32_t partition = choose_partition(block);
  const Subset second = partitions[partition];
  const Ramp single = fit_anchored_ramp(block, whole_block, 15, 0);
  const Ramp pair[] = {fit_anchored_ramp(block, Subset(~second), 7, 0),
                       fit_anchored_ramp(block, second, 7, last_texel)};
  constexpr float cost_of_coarser_endpoints = 3 * block_texels;
  float gain = -cost_of_coarser_endpoints;
  for (uint32_t texel = 0; texel < block_texels; ++texel) {
    gain += single.squared_error(block[texel]) - pair[contains(second, texel)].squared_error(block[texel]);
  }
  const uint32_t mode = gain > 0 ? 1 : 6;
  out.put(1 << mode, mode + 1);
  if (mode == 1) {
    out.put(partition, 6);
    put_endpoints(pair, 6, out);
  } else {
    put_endpoints({&single, 1}, 7, out);
    constexpr uint32_t opaque = 127;
    out.put(opaque, 7);
    out.put(opaque, 7);
  }
  constexpr uint32_t shared_bits = 0b11;
  out.put(shared_bits, 2);
  for (uint32_t texel = 0; texel < block_texels; ++texel) {
    put_index(mode == 1 ? pair[contains(second, texel)] : single, block[texel],
              texel == 0 || (mode == 1 && texel == last_texel), out);
  }
}

// A picture smaller than a block repeats.
Block read_block(const Picture& picture, uint32_t left, uint32_t top) {
  Block block;
  for (uint32_t texel = 0; texel < block_texels; ++texel) {
    const Rgba& color = picture.at((left + texel % 4) % picture.width, (top + texel / 4) % picture.height);
    block[texel] = {float(color[0]), float(color[1]), float(color[2])};
  }
  return block;
}

struct Encoder {
  VkFormat format;
  void (*encode)(const Block&, BitWriter&);
};

constexpr Encoder encoders[] = {{VK_FORMAT_BC1_RGB_UNORM_BLOCK, encode_bc1},
                                {VK_FORMAT_BC5_UNORM_BLOCK, encode_bc5},
                                {VK_FORMAT_BC7_SRGB_BLOCK, encode_bc7}};

}  // namespace

std::vector<std::byte> encode_texels(const Picture& picture, VkFormat format) {
  const Encoder* encoder = std::ranges::find(encoders, format, &Encoder::format);
  if (encoder == std::end(encoders)) {
    const auto bytes = std::as_bytes(std::span(picture.pixels));
    return {bytes.begin(), bytes.end()};
  }
  BitWriter out;
  for (uint32_t top = 0; top < picture.height; top += 4) {
    for (uint32_t left = 0; left < picture.width; left += 4) encoder->encode(read_block(picture, left, top), out);
  }
  return std::move(out.bytes);
}

}  // namespace bench
