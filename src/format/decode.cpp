#include "base/error.hpp"
#include "format/texel.hpp"

namespace retriever::format {
namespace {

using namespace ir;

U32 unsigned_field(const Words& words, Channel channel) {
  const unsigned shift = channel.offset_bits % 32;
  const U32 word = words[channel.offset_bits / 32];
  const U32 lowered = shift == 0 ? word : word >> shift;
  return shift + channel.bits == 32 ? lowered : lowered & ((1U << channel.bits) - 1);
}

I32 signed_field(const Words& words, Channel channel) {
  const int spare_bits = 32 - channel.bits;
  const int above = spare_bits - channel.offset_bits % 32;
  const I32 word(words[channel.offset_bits / 32]);
  const I32 raised = above == 0 ? word : word << above;
  return spare_bits == 0 ? raised : raised >> spare_bits;
}

// The 10 and 11-bit floats are halves without a sign and with a shorter mantissa.
F32 decode_float(const Words& words, Channel channel) {
  if (channel.bits == 32) return bit_cast<F32>(unsigned_field(words, channel));
  if (channel.bits < 16) return half_to_float(convert<U16>(unsigned_field(words, channel) << (15U - channel.bits)));
  const U32 word = words[channel.offset_bits / 32];
  return half_to_float(convert<U16>(channel.offset_bits % 32 == 0 ? word : word >> 16U));
}

Value decode_channel(Numeric numeric, const Words& words, Channel channel, SrgbPrecision precision) {
  switch (numeric) {
    case Numeric::unorm: return decode_unorm(unsigned_field(words, channel), channel.bits);
    case Numeric::snorm: return decode_snorm(signed_field(words, channel), channel.bits);
    case Numeric::uscaled: return convert<F32>(I32(unsigned_field(words, channel)));
    case Numeric::sscaled: return convert<F32>(signed_field(words, channel));
    case Numeric::uint: return unsigned_field(words, channel);
    case Numeric::sint: return signed_field(words, channel);
    case Numeric::srgb: return decode_srgb(unsigned_field(words, channel), precision);
    default: return decode_float(words, channel);
  }
}

Texel decode_shared_exponent(const Format& format, const Words& words) {
  constexpr uint32_t bias = 127 - 15 - 9;
  const F32 scale = bit_cast<F32>(((words[0] >> 27U) + bias) << 23U);
  const auto channel = [&](unsigned index) {
    return convert<F32>(I32(unsigned_field(words, format.channels[index]))) * scale;
  };
  return {channel(0), channel(1), channel(2), F32(1.0F)};
}

}  // namespace

// The reciprocal in two parts is good to 48 bits, and no quotient of a field lies that close to a rounding boundary.
F32 divide_exactly(F32 value, double divisor) {
  if (divisor == 1) return value;
  const double reciprocal = 1 / divisor;
  const auto high = static_cast<float>(reciprocal);
  return fma(value, F32(high), value * static_cast<float>(reciprocal - high));
}

F32 decode_unorm(U32 field, unsigned bits) { return divide_exactly(convert<F32>(I32(field)), (1U << bits) - 1); }

F32 decode_snorm(I32 field, unsigned bits) {
  return max(divide_exactly(convert<F32>(field), (1U << (bits - 1)) - 1), F32(-1.0F));
}

Texel decode(const Format& format, const Words& words, SrgbPrecision precision) {
  if (format.is_64_bit() || format.plane_count != 1 || format.kind == Kind::compressed) {
    fail_internal("%s has no texels of 32-bit values to decode", format.name);
  }
  if (format.kind == Kind::shared_exponent) return decode_shared_exponent(format, words);
  Texel texel;
  for (unsigned index = 0; index < 4; ++index) {
    const bool is_alpha = index == 3;
    if (format.has_channel(index)) {
      const Numeric numeric = is_alpha && format.numeric == Numeric::srgb ? Numeric::unorm : format.numeric;
      texel[index] = decode_channel(numeric, words, format.channels[index], precision);
    } else {
      texel[index] = format.is_integer() ? Value(U32(is_alpha ? 1 : 0)) : Value(F32(is_alpha ? 1.0F : 0.0F));
    }
  }
  return texel;
}

}  // namespace retriever::format
