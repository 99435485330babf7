#include "format/srgb.hpp"

#include <array>
#include <bit>

#include "ir/memory.hpp"

namespace retriever::format {
namespace {

using namespace ir;

// Newton's method falls to the root from above, for x up to 1.
constexpr double fifth_root(double x) {
  for (double root = 1;;) {
    const double next = (4 * root + x / (root * root * root * root)) / 5;
    if (next >= root) return root;
    root = next;
  }
}

constexpr double to_linear(double encoded) {
  if (encoded <= 0.04045) return encoded / 12.92;
  const double base = (encoded + 0.055) / 1.055;
  return base * base * fifth_root(base * base);
}

constexpr auto linear_bits = [] {
  std::array<uint32_t, 256> bits{};
  for (unsigned byte = 0; byte < 256; ++byte)
    bits[byte] = std::bit_cast<uint32_t>(static_cast<float>(to_linear(byte / 255.0)));
  return bits;
}();

// Polynomials have their constant term first. Each has the least greatest error, measured in steps of the encoding.
constexpr uint32_t last_straight_byte = 10;
constexpr std::array decoding_curve{0.000928407695F, 0.000127171146F,  8.02870297e-06F,
                                    3.96953406e-08F, -6.97722109e-11F, 7.54844275e-14F};

// One for each octave up to 1. The first also serves from the end of the straight part up to 2^-8.
constexpr float last_straight_value = 0.0031308F;
constexpr uint32_t octaves = 8;
constexpr uint32_t first_exponent = 127 - octaves;
constexpr std::array<float, 5> encoding_curves[octaves] = {
    {-3.54964168F, 6025.80645F, -652969.17F, 50993387.8F, -1.71442052e+09F},
    {0.626514507F, 3779.76862F, -185774.986F, 6651587.78F, -103548812.0F},
    {5.53242541F, 2522.69291F, -61994.9648F, 1109850.59F, -8638817.89F},
    {12.0810308F, 1683.69553F, -20688.3378F, 185184.104F, -720714.926F},
    {20.822371F, 1123.73192F, -6903.90393F, 30898.8865F, -60127.4279F},
    {32.4906599F, 750.001068F, -2303.90148F, 5155.63298F, -5016.28022F},
    {48.0659567F, 500.565658F, -768.834878F, 860.243044F, -418.49567F},
    {68.8564822F, 334.087502F, -256.567874F, 143.535851F, -34.9140483F},
};

// `octave` is the low three bits of a biased exponent.
F32 encoding_coefficient(size_t power, U32 octave) {
  std::array<float, lane_count> column{};
  for (uint32_t n = 0; n < octaves; ++n) column[(first_exponent + n) % octaves] = encoding_curves[n][power];
  if (const auto known = octave.constant_bits()) return column[*known];
  return shuffle(load_vector<F32>(table(std::as_bytes(std::span(column))), 0, flag::invariant | flag::all_lanes),
                 octave);
}

F32 look_up_linear(U32 byte) {
  if (const auto known = byte.constant_bits()) return std::bit_cast<float>(linear_bits[*known]);
  return load<F32>(
      {.base = table(std::as_bytes(std::span(linear_bits))), .offset = byte << 2U, .flags = flag::invariant});
}

}  // namespace

F32 decode_srgb(U32 byte, SrgbPrecision precision) {
  if (precision == SrgbPrecision::exact) return look_up_linear(byte);
  const F32 steps = convert<F32>(I32(byte));
  F32 curved = decoding_curve.back();
  for (size_t power = decoding_curve.size() - 1; power-- > 0;) curved = fma(curved, steps, F32(decoding_curve[power]));
  return select(I32(byte) > int32_t{last_straight_byte}, curved, steps * static_cast<float>(to_linear(1 / 255.0)));
}

U32 encode_srgb(F32 linear) {
  const F32 value = clamp(linear, F32(0.0F), F32(1 - 0x1p-24F));
  const U32 octave = bit_cast<U32>(max(value, F32(0x1p-8F)), flag::hides_nan) >> 23U & (octaves - 1);
  F32 curved = encoding_coefficient(4, octave);
  for (size_t power = 4; power-- > 0;) curved = fma(curved, value, encoding_coefficient(power, octave));
  const F32 steps = select(value > last_straight_value, curved, value * (12.92F * 255));
  return U32(convert<I32>(steps + 0.5F, flag::in_range));
}

}  // namespace retriever::format
