#include "texture/compressed/astc/configuration.hpp"

namespace retriever::texture::astc {
namespace {

struct BlockMode {
  Extent grid;
  unsigned range_code;  // 2 to 7.
  bool has_high_precision;
  bool has_two_planes;
};

std::optional<BlockMode> block_mode_of(unsigned bits) {
  const bool has_low_range_bits = field(bits, 0, 2) != 0;
  const unsigned range_code = field(bits, has_low_range_bits ? 0 : 2, 2) << 1 | field(bits, 4, 1);
  if (range_code < 2) return {};
  const auto with_grid = [&](unsigned width, unsigned height) {
    return BlockMode{{width, height}, range_code, field(bits, 9, 1) != 0, field(bits, 10, 1) != 0};
  };
  const unsigned lower = field(bits, 5, 2);
  const unsigned upper = field(bits, 7, 2);
  if (has_low_range_bits) {
    switch (field(bits, 2, 2)) {
      case 0: return with_grid(upper + 4, lower + 2);
      case 1: return with_grid(upper + 8, lower + 2);
      case 2: return with_grid(lower + 2, upper + 8);
      default: return upper < 2 ? with_grid(lower + 2, upper + 6) : with_grid(upper, lower + 2);
    }
  }
  if (upper == 0) return with_grid(12, lower + 2);
  if (upper == 1) return with_grid(lower + 2, 12);
  if (upper == 2) return BlockMode{{lower + 6, field(bits, 9, 2) + 6}, range_code, false, false};
  if (lower == 0) return with_grid(6, 10);
  if (lower == 1) return with_grid(10, 6);
  return {};
}

// Gives the number of bits that the modes take directly below the weights, which begin at `weights_bit`.
unsigned read_endpoint_modes(Bits block, unsigned weights_bit, Configuration& configuration) {
  const unsigned count = configuration.partition_count;
  const unsigned selector = field(block, 23, 2);
  if (count == 1 || selector == 0) {
    configuration.endpoint_modes.fill(field(block, count == 1 ? 13 : 25, 4));
    return 0;
  }
  // A bit for each partition chooses between two classes of four modes, and then two bits for each choose the mode.
  const unsigned extra_bits = 3 * count - 4;
  const unsigned choices = field(block, 25, 4) | field(block, weights_bit - extra_bits, extra_bits) << 4;
  for (unsigned partition = 0; partition < count; ++partition) {
    const unsigned mode_class = selector - 1 + field(choices, partition, 1);
    configuration.endpoint_modes[partition] = 4 * mode_class + field(choices, count + 2 * partition, 2);
  }
  return extra_bits;
}

}  // namespace

std::optional<Configuration> read_configuration(Bits block, Extent footprint) {
  const std::optional<BlockMode> mode = block_mode_of(field(block, 0, 11));
  if (!mode || mode->grid.width > footprint.width || mode->grid.height > footprint.height) return {};
  Configuration result{.grid = mode->grid, .plane_count = mode->has_two_planes ? 2U : 1U};
  result.weights = {.count = mode->grid.width * mode->grid.height * result.plane_count,
                    .range = mode->range_code - 2 + (mode->has_high_precision ? 6 : 0)};
  const unsigned weight_bits = result.weights.size_bits();
  if (result.weights.count > max_weights || weight_bits < 24 || weight_bits > 96) return {};

  result.partition_count = field(block, 11, 2) + 1;
  if (result.partition_count == max_partitions && mode->has_two_planes) return {};
  result.partition_seed = field(block, 13, 10);
  result.first_endpoint_bit = result.partition_count == 1 ? 17 : 29;

  unsigned end_bit = 128 - weight_bits;
  end_bit -= read_endpoint_modes(block, end_bit, result);
  if (mode->has_two_planes) {
    end_bit -= 2;
    result.second_plane_channel = field(block, end_bit, 2);
  }
  unsigned value_count = 0;
  for (unsigned partition = 0; partition < result.partition_count; ++partition)
    value_count += value_count_of(result.endpoint_modes[partition]);
  const std::optional<Sequence> values =
      fit_endpoint_values(value_count, static_cast<int>(end_bit) - static_cast<int>(result.first_endpoint_bit));
  if (!values) return {};
  result.endpoint_values = *values;
  return result;
}

std::optional<uint64_t> read_constant_colour(Bits block) {
  // From the top: two reserved bits, the HDR flag, and the mark of a void extent.
  if (field(block, 0, 12) != 0b11'0'111111100) return {};
  // The extent is only a hint, but an empty one is illegal. All ones mean that there is none.
  const bool has_none = static_cast<uint64_t>(block) >> 12 == ~uint64_t{0} >> 12;
  const auto bound = [&](unsigned index) { return field(block, 12 + 13 * index, 13); };
  if (!has_none && (bound(0) >= bound(1) || bound(2) >= bound(3))) return {};
  return static_cast<uint64_t>(block >> 64);
}

}  // namespace retriever::texture::astc
