#include "texture/compressed/astc/sequence.hpp"

#include <string_view>

namespace retriever::texture::astc {
namespace {

// A value is a digit in the base 3 (a trit) or 5 (a quint), above some plain bits. The base 1 leaves only the bits.
struct Range {
  uint8_t base;
  uint8_t bits;

  constexpr unsigned size() const { return unsigned{base} << bits; }
  // Five trits take eight bits, and three quints seven.
  constexpr unsigned sequence_bits(unsigned count) const {
    return count * bits + (base == 3 ? (8 * count + 4) / 5 : base == 5 ? (7 * count + 2) / 3 : 0);
  }
};

constexpr Range ranges[] = {{1, 1}, {3, 0}, {1, 2}, {5, 0}, {3, 1}, {1, 3}, {5, 1}, {3, 2}, {1, 4}, {5, 2}, {3, 3},
                            {1, 5}, {5, 3}, {3, 4}, {1, 6}, {5, 4}, {3, 5}, {1, 7}, {5, 5}, {3, 6}, {1, 8}};
constexpr unsigned weight_range_count = 12;
constexpr unsigned first_endpoint_range = 4;

template <size_t count>
using Digits = std::array<uint8_t, count>;

constexpr Digits<5> trits_of(unsigned packed) {
  Digits<5> trits{};
  unsigned rest = field(packed, 0, 5);
  if (field(packed, 2, 3) == 7) {
    rest = field(packed, 5, 3) << 2 | field(packed, 0, 2);
    trits[3] = trits[4] = 2;
  } else {
    const bool last_is_two = field(packed, 5, 2) == 3;
    trits[3] = last_is_two ? field(packed, 7, 1) : field(packed, 5, 2);
    trits[4] = last_is_two ? 2 : field(packed, 7, 1);
  }
  const unsigned low = field(rest, 0, 2);
  const unsigned middle = field(rest, 2, 2);
  const unsigned high = field(rest, 4, 1);
  trits[0] = low != 3 ? low : middle != 3 ? middle : 2;
  trits[1] = low == 3 ? high : middle != 3 ? middle : 2;
  trits[2] = low == 3 || middle == 3 ? 2 : high;
  return trits;
}

constexpr Digits<3> quints_of(unsigned packed) {
  const bool is_escape = field(packed, 1, 2) == 3;
  const unsigned top = field(packed, 5, 2);
  const auto middle = static_cast<uint8_t>(field(packed, 3, 2));
  if (is_escape && top == 0) return {4, 4, field(packed, 0, 1) != 0 ? uint8_t{4} : middle};
  const auto last = static_cast<uint8_t>(is_escape ? 4 : top);
  const auto low = static_cast<uint8_t>(is_escape ? (3 - top) << 1 | field(packed, 0, 1) : field(packed, 0, 3));
  return low == 5 ? Digits<3>{middle, 4, last} : Digits<3>{low, middle, last};
}

// The digits of a group of values are packed into one number, and a share of that follows each value's plain bits.
template <size_t count, size_t number_count>
struct Packing {
  std::array<uint8_t, count> share_bits;
  std::array<Digits<count>, number_count> digits{};

  constexpr Packing(std::array<uint8_t, count> shares, Digits<count> (*digits_of)(unsigned)) : share_bits(shares) {
    for (unsigned packed = 0; packed < number_count; ++packed) digits[packed] = digits_of(packed);
  }
};

constexpr Packing<5, 256> trit_packing({2, 2, 1, 2, 1}, trits_of);
constexpr Packing<3, 128> quint_packing({3, 2, 2}, quints_of);
constexpr Packing<4, 1> plain_packing({}, [](unsigned) { return Digits<4>{}; });

// The specification's B and C for a range with a digit and plain bits. In B, the letter b stands for bit 1, and so on.
struct Scaling {
  unsigned range_size;
  std::string_view pattern;
  unsigned digit_step;
};

constexpr Scaling weight_scalings[] = {
    {6, "", 50}, {10, "", 28}, {12, "b000b0b", 23}, {20, "b0000b0", 13}, {24, "cb000cb", 11},
};
constexpr Scaling endpoint_scalings[] = {
    {6, "", 204},          {10, "", 113},         {12, "b000b0bb0", 93}, {20, "b0000bb00", 54},
    {24, "cb000cbcb", 44}, {40, "cb0000cbc", 26}, {48, "dcb000dcb", 22}, {80, "dcb0000dc", 13},
    {96, "edcb000ed", 11}, {160, "edcb0000e", 6}, {192, "fedcb000f", 5},
};

template <size_t scaling_count>
constexpr unsigned unquantise(unsigned value, Range range, unsigned result_bits,
                              const Scaling (&scalings)[scaling_count]) {
  if (range.base == 1) {
    unsigned repeated = value << (result_bits - range.bits);
    for (unsigned filled = range.bits; filled < result_bits; filled *= 2) repeated |= repeated >> filled;
    return repeated;
  }
  const Scaling* scaling = scalings;
  while (scaling->range_size != range.size()) ++scaling;
  unsigned spread = 0;
  for (const char letter : scaling->pattern) spread = spread << 1 | (letter == '0' ? 0 : value >> (letter - 'a') & 1);
  const unsigned scaled = ((value >> range.bits) * scaling->digit_step + spread) >> 2;
  // The lowest bit mirrors the value into the upper half of the results.
  return value % 2 == 0 ? scaled : (1U << result_bits) - 1 - scaled;
}

constexpr auto unquantised_weights = [] {
  std::array<std::array<uint8_t, 32>, weight_range_count> table{};
  for (unsigned number = 0; number < table.size(); ++number) {
    const Range range = ranges[number];
    for (unsigned value = 0; value < range.size(); ++value) {
      if (range.bits == 0) {
        table[number][value] = value * 64 / (range.base - 1);
      } else {
        const unsigned of_63 = unquantise(value, range, 6, weight_scalings);
        table[number][value] = of_63 > 32 ? of_63 + 1 : of_63;
      }
    }
  }
  return table;
}();

constexpr auto unquantised_endpoint_values = [] {
  std::array<std::array<uint8_t, 256>, std::size(ranges)> table{};
  for (unsigned number = first_endpoint_range; number < table.size(); ++number) {
    for (unsigned value = 0; value < ranges[number].size(); ++value)
      table[number][value] = unquantise(value, ranges[number], 8, endpoint_scalings);
  }
  return table;
}();

// By the number of pairs of values and of bits. 0 where no range of endpoints fits.
constexpr auto largest_ranges = [] {
  std::array<std::array<uint8_t, 128>, max_endpoint_values / 2 + 1> table{};
  for (unsigned pairs = 1; pairs < table.size(); ++pairs) {
    for (unsigned number = first_endpoint_range; number < std::size(ranges); ++number) {
      for (unsigned bits = ranges[number].sequence_bits(2 * pairs); bits < 128; ++bits) table[pairs][bits] = number;
    }
  }
  return table;
}();

template <const auto& packing>
Values unpack(Bits stream, unsigned count, unsigned plain_bits, const uint8_t* unquantised) {
  constexpr unsigned group_size = packing.share_bits.size();
  Values values;
  for (unsigned first = 0; first < count; first += group_size) {
    const auto group = static_cast<uint64_t>(stream);
    std::array<unsigned, group_size> plain;
    unsigned position = 0;
    unsigned packed = 0;
    unsigned packed_bits = 0;
    for (unsigned index = 0; index < group_size; ++index) {
      const unsigned share_bits = packing.share_bits[index];
      plain[index] = group >> position & ((1U << plain_bits) - 1);
      packed |= (group >> (position + plain_bits) & ((1U << share_bits) - 1)) << packed_bits;
      position += plain_bits + share_bits;
      packed_bits += share_bits;
    }
    for (unsigned index = 0; index < group_size; ++index)
      values[first + index] = unquantised[packing.digits[packed][index] << plain_bits | plain[index]];
    stream >>= position;
  }
  return values;
}

Values read_values(Bits stream, Sequence sequence, const uint8_t* unquantised) {
  // What a last, incomplete group lacks counts as zeros.
  stream &= (Bits{1} << sequence.size_bits()) - 1;
  const Range range = ranges[sequence.range];
  if (range.base == 3) return unpack<trit_packing>(stream, sequence.count, range.bits, unquantised);
  if (range.base == 5) return unpack<quint_packing>(stream, sequence.count, range.bits, unquantised);
  return unpack<plain_packing>(stream, sequence.count, range.bits, unquantised);
}

}  // namespace

unsigned Sequence::size_bits() const { return ranges[range].sequence_bits(count); }

std::optional<Sequence> fit_endpoint_values(unsigned count, int available_bits) {
  if (count > max_endpoint_values || available_bits < 0) return {};
  const unsigned range = largest_ranges[count / 2][available_bits];
  if (range == 0) return {};
  return Sequence{count, range};
}

Values read_weights(Bits stream, Sequence sequence) {
  return read_values(stream, sequence, unquantised_weights[sequence.range].data());
}

Values read_endpoint_values(Bits stream, Sequence sequence) {
  return read_values(stream, sequence, unquantised_endpoint_values[sequence.range].data());
}

}  // namespace retriever::texture::astc
