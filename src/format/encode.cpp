#include "base/error.hpp"
#include "format/texel.hpp"

namespace retriever::format {
namespace {

using namespace ir;

// A sum with this has its last place at 1, so that the addition rounds to an integer and leaves it in the low bits.
constexpr float integer_bias = 0x1.8p23F;

constexpr uint32_t mask_of(unsigned bits) { return ~0U >> (32 - bits); }

// Only the lowest 22 bits of the result count.
U32 round_product(F32 value, float factor) {
  return bit_cast<U32>(fma(value, F32(factor), F32(integer_bias)), flag::hides_nan);
}

F32 saturate(F32 value) { return clamp(value, F32(0.0F), F32(1.0F)); }
F32 clamp_signed(F32 value, float low, float high) {
  return clamp(select(value == value, value, F32(0.0F)), F32(low), F32(high));  // NOLINT(misc-redundant-expression)
}

// Five bits of exponent and no sign. A finite value stays finite.
U32 encode_small_float(F32 value, unsigned bits) {
  const unsigned mantissa_bits = bits - 5;
  const unsigned dropped_bits = 23 - mantissa_bits;
  const uint32_t infinity = 31U << mantissa_bits;
  const U32 source = bit_cast<U32>(value, flag::hides_nan);
  const F32 positive = max(value, F32(0.0F));
  const U32 rebased = bit_cast<U32>(positive, flag::hides_nan) - ((127U - 15) << 23);
  const U32 normal = (rebased + ((rebased >> dropped_bits) & 1U) + mask_of(dropped_bits - 1)) >> dropped_bits;
  const U32 denormal = round_product(positive, static_cast<float>(1U << (14 + mantissa_bits))) & mask_of(bits);
  const U32 finite = select(positive < 0x1p-14F, denormal, min(normal, U32(infinity - 1)));
  const U32 number = select(source == 0x7F800000U, U32(infinity), finite);
  return select((source & 0x7FFFFFFFU) > 0x7F800000U, U32(infinity | 1U << (mantissa_bits - 1)), number);
}

// The spec's "RGB to Shared Exponent Conversion", which rounds halves up.
U32 encode_shared_exponent(const Texel& texel) {
  constexpr float largest = 65408;
  std::array<F32, 3> colour;
  for (unsigned index = 0; index < 3; ++index) {
    const F32 value = texel[index].present() ? bit_cast<F32>(texel[index]) : F32(0.0F);
    colour[index] = clamp(value, F32(0.0F), F32(largest));
  }
  const U32 brightest = bit_cast<U32>(max(max(colour[0], colour[1]), colour[2]), flag::hides_nan);
  constexpr uint32_t half_of_last_place = 1U << 14;
  constexpr uint32_t lowest_exponent = 127 - 16;
  const U32 exponent = max((brightest + half_of_last_place) >> 23U, U32(lowest_exponent)) - lowest_exponent;
  const F32 twice_scale = bit_cast<F32>((U32(127 + 25) - exponent) << 23U);
  U32 word = exponent << 27U;
  for (unsigned index = 0; index < 3; ++index) {
    const U32 halves(convert<I32>(colour[index] * twice_scale, flag::in_range));
    word = word | ((halves + 1U) >> 1U) << (9 * index);
  }
  return word;
}

struct Field {
  U32 bits;
  bool is_isolated;  // Otherwise there may be anything above it.
};

Field encode_integer(U32 value, bool is_signed, unsigned bits) {
  if (bits == 32) return {value, true};
  if (!is_signed) return {min(value, U32(mask_of(bits))), true};
  const auto highest = static_cast<int32_t>(mask_of(bits - 1));
  return {U32(clamp(I32(value), I32(-highest - 1), I32(highest))), false};
}

Field encode_real(F32 value, Numeric numeric, Channel channel) {
  const unsigned bits = channel.bits;
  const auto highest = static_cast<float>(mask_of(bits));
  const auto highest_signed = static_cast<float>(mask_of(bits) >> 1);
  // Shifting by 10 or more pushes out all of integer_bias.
  const bool loses_bias = channel.offset_bits % 32 >= 10;
  switch (numeric) {
    case Numeric::unorm:
      if (bits > 22) return {encode_unorm(value, bits), true};
      return {round_product(saturate(value), highest), loses_bias};
    case Numeric::snorm: return {round_product(clamp_signed(value, -1, 1), highest_signed), false};
    case Numeric::uscaled: return {round_product(clamp(value, F32(0.0F), F32(highest)), 1), loses_bias};
    case Numeric::sscaled: return {round_product(clamp_signed(value, -highest_signed - 1, highest_signed), 1), false};
    case Numeric::srgb: return {encode_srgb(value), true};
    case Numeric::ufloat: return {encode_small_float(value, bits), true};
    default: return {bits == 32 ? bit_cast<U32>(value) : convert<U32>(float_to_half(value)), true};
  }
}

U32 encode_channel(const Format& format, unsigned index, Value value) {
  const Channel channel = format.channels[index];
  const Numeric numeric = index == 3 && format.numeric == Numeric::srgb ? Numeric::unorm : format.numeric;
  const Field field = format.is_integer() ? encode_integer(bit_cast<U32>(value), format.is_signed(), channel.bits)
                                          : encode_real(bit_cast<F32>(value), numeric, channel);
  const unsigned shift = channel.offset_bits % 32;
  const U32 isolated =
      field.is_isolated || shift + channel.bits == 32 ? field.bits : field.bits & mask_of(channel.bits);
  return shift == 0 ? isolated : isolated << shift;
}

}  // namespace

U32 encode_unorm(F32 value, unsigned bits) {
  const F32 unit = saturate(value);
  const auto highest = static_cast<float>(mask_of(bits));
  if (bits <= 22) return round_product(unit, highest) & mask_of(bits);
  // From 2^23 on every float is an integer, so the product has been rounded once already.
  const F32 product = unit * highest;
  const F32 small = fma(unit, F32(highest), F32(0x1p23F)) - 0x1p23F;
  return U32(convert<I32>(select(product < 0x1p23F, small, product), flag::in_range));
}

Words encode(const Format& format, const Texel& texel) {
  if (format.is_64_bit() || format.plane_count != 1 || format.kind == Kind::compressed) {
    fail_internal("%s has no texels of 32-bit values to encode", format.name);
  }
  if (format.kind == Kind::shared_exponent) return {encode_shared_exponent(texel)};
  Words words;
  for (unsigned index = 0; index < 4; ++index) {
    if (!format.has_channel(index) || !texel[index].present()) continue;
    const U32 bits = encode_channel(format, index, texel[index]);
    U32& word = words[format.channels[index].offset_bits / 32];
    word = word.present() ? word | bits : bits;
  }
  for (unsigned index = 0; index < format.word_count(); ++index) {
    if (!words[index].present()) words[index] = 0U;
  }
  return words;
}

std::array<uint32_t, 4> channel_mask(const Format& format, VkColorComponentFlags channels) {
  if (format.kind == Kind::shared_exponent) return {(channels & 7) != 0 ? ~0U : 0};
  std::array<uint32_t, 4> mask{};
  for (unsigned index = 0; index < 4; ++index) {
    const Channel channel = format.channels[index];
    if ((channels >> index & 1) == 0) continue;
    for (unsigned bit = channel.offset_bits; bit < channel.offset_bits + channel.bits && bit < 128; ++bit) {
      mask[bit / 32] |= 1U << bit % 32;
    }
  }
  return mask;
}

}  // namespace retriever::format
