// What an ASTC block says about itself: its grid of weights, its partitions, and where its endpoints lie.
#pragma once

#include "texture/compressed/astc/sequence.hpp"

namespace retriever::texture::astc {

// Of a block in texels, or of its grid in weights.
struct Extent {
  unsigned width = 0;
  unsigned height = 0;
};

constexpr unsigned max_side = 12;
constexpr unsigned max_partitions = 4;

struct Configuration {
  Extent grid;
  unsigned plane_count = 1;
  unsigned second_plane_channel = 0;
  Sequence weights;
  unsigned partition_count = 1;
  unsigned partition_seed = 0;
  std::array<unsigned, max_partitions> endpoint_modes{};
  Sequence endpoint_values;
  unsigned first_endpoint_bit = 0;
};

constexpr unsigned value_count_of(unsigned endpoint_mode) { return 2 * (endpoint_mode / 4 + 1); }

// None for an illegal block, and for a void-extent block, which has no configuration.
std::optional<Configuration> read_configuration(Bits block, Extent footprint);

// The one colour of a legal LDR void-extent block, as R16G16B16A16_UNORM. None for any other block.
std::optional<uint64_t> read_constant_colour(Bits block);

}  // namespace retriever::texture::astc
