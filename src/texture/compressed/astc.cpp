// Blends the endpoints of an ASTC block into its texels.
#include <algorithm>
#include <bit>

#include "texture/compressed/astc/endpoints.hpp"
#include "texture/compressed/astc/texel_maps.hpp"
#include "texture/compressed/blocks.hpp"

namespace retriever::texture {
namespace {

using namespace astc;

// Four channels of 16 bits, as in R16G16B16A16_UNORM. One multiplication serves them all while none overflows.
using Channels = uint64_t;
constexpr Channels ones = 0x0001'0001'0001'0001;

constexpr Channels channels_of(const Colour& colour) {
  Channels channels = 0;
  for (unsigned index = 0; index < 4; ++index) channels |= static_cast<Channels>(colour[index]) << 16 * index;
  return channels;
}

uint64_t to_top_bytes(Channels channels) {
  const uint64_t bytes = channels >> 8 & 0xFF * ones;
  const uint64_t pairs = bytes | bytes >> 8;
  return (pairs & 0xFFFF) | (pairs >> 16 & 0xFFFF0000);
}

// A channel over 65536, rounded towards zero, except that 65535 gives 1.
uint64_t to_halves(Channels channels) {
  using Shorts = uint16_t __attribute__((vector_size(8)));
  using Integers = int32_t __attribute__((vector_size(16)));
  using Floats = float __attribute__((vector_size(16)));
  Integers values = __builtin_convertvector(std::bit_cast<Shorts>(channels), Integers);
  values += (values + 1) >> 16;
  // A half has 13 bits of mantissa fewer than a float, and another bias. Below 4 / 65536 it is subnormal.
  constexpr int exponent_change = (127 - 15 + 16) << 10;
  const Integers normal = (std::bit_cast<Integers>(__builtin_convertvector(values, Floats)) >> 13) - exponent_change;
  return std::bit_cast<uint64_t>(__builtin_convertvector(values < 4 ? values << 8 : normal, Shorts));
}

uint64_t to_texel(Channels channels, bool is_srgb) { return is_srgb ? to_top_bytes(channels) : to_halves(channels); }

// `blend` is of the 8-bit endpoints, in 64ths. The specification blends them widened to 16 bits: times 257, or for
// sRGB times 256 and plus 128. Of the latter only the top bytes are used, so the others are left out.
Channels widen_blend(Channels blend, bool is_srgb) {
  const Channels rounded = (blend + 32 * ones) >> 6 & 0xFF * ones;
  return is_srgb ? rounded << 8 : 4 * blend + rounded;
}

uint64_t reversed(uint64_t word) {
  word = (word & 0x5555555555555555) << 1 | (word >> 1 & 0x5555555555555555);
  word = (word & 0x3333333333333333) << 2 | (word >> 2 & 0x3333333333333333);
  word = (word & 0x0F0F0F0F0F0F0F0F) << 4 | (word >> 4 & 0x0F0F0F0F0F0F0F0F);
  return __builtin_bswap64(word);
}

// A partition's blend is its start, plus each plane's weight times that plane's step. A step may be negative, and so
// borrow from the next channel, but the sum is exact since each of its channels is in range.
struct Gradient {
  Channels start;
  std::array<Channels, 2> steps;
};

std::array<Gradient, max_partitions> read_gradients(Bits block, const Configuration& configuration) {
  const Values values = read_endpoint_values(block >> configuration.first_endpoint_bit, configuration.endpoint_values);
  const Channels second_plane =
      configuration.plane_count == 2 ? Channels{0xFFFF} << 16 * configuration.second_plane_channel : 0;
  std::array<Gradient, max_partitions> gradients{};
  std::span<const uint8_t> unread = values;
  for (unsigned partition = 0; partition < configuration.partition_count; ++partition) {
    const unsigned mode = configuration.endpoint_modes[partition];
    const Endpoints ends = decode_endpoints(mode, unread.first(value_count_of(mode)));
    unread = unread.subspan(value_count_of(mode));
    const Channels from = channels_of(ends[0]);
    const Channels to = channels_of(ends[1]);
    const auto step = [&](Channels mask) { return (to & mask) - (from & mask); };
    gradients[partition] = {64 * from, {step(~second_plane), step(second_plane)}};
  }
  return gradients;
}

}  // namespace

void decode_astc(const Block& block, unsigned width, unsigned height, bool is_srgb, std::span<uint64_t> texels) {
  const Bits bits = Bits{block[1]} << 64 | block[0];
  const Extent footprint{width, height};
  const std::optional<Configuration> configuration = read_configuration(bits, footprint);
  if (!configuration) {
    const Channels colour = read_constant_colour(bits).value_or(257 * channels_of(error_colour));
    std::fill_n(texels.begin(), width * height, to_texel(colour, is_srgb));
    return;
  }
  const std::array<Gradient, max_partitions> gradients = read_gradients(bits, *configuration);
  const TexelMap partitions = select_partitions(*configuration, footprint);
  // The weights run down from the block's highest bit.
  const Values weights = read_weights(Bits{reversed(block[0])} << 64 | reversed(block[1]), configuration->weights);
  const TexelMap first = infill_weights(*configuration, weights, 0, footprint);
  const TexelMap second =
      configuration->plane_count == 2 ? infill_weights(*configuration, weights, 1, footprint) : TexelMap{};
  auto texel = texels.begin();
  for (unsigned y = 0; y < height; ++y) {
    for (unsigned x = 0; x < width; ++x) {
      const Gradient& gradient = gradients[partitions[y][x]];
      const Channels blend = gradient.start + first[y][x] * gradient.steps[0] + second[y][x] * gradient.steps[1];
      *texel++ = to_texel(widen_blend(blend, is_srgb), is_srgb);
    }
  }
}

}  // namespace retriever::texture
