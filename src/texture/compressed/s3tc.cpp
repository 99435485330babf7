#include "texture/compressed/s3tc.hpp"

namespace retriever::texture {
namespace {

using namespace ir;
using format::Compression;
using format::Format;
using format::Texel;

// Blue at bit 0, red at bit 11 and green at bit 21, each with room for six times its value.
U32 spread_565(U32 colour) { return (colour | colour << 16U) & 0x07E0F81FU; }

Texel decode_colour(const Format& format, U32 endpoints, U32 codes, U32 texel_index) {
  const U32 first = endpoints & 0xFFFFU;
  const U32 second = endpoints >> 16U;
  const Bool has_four_colours = format.size_bytes == 16 ? Bool(true) : I32(first) > I32(second);
  // The endpoints' weights in sixths, a hexadecimal digit for each code; the second's are in the upper half.
  const U32 all_weights = select(has_four_colours, U32(0x4260'2406), U32(0x0360'0306));
  const U32 weights = (all_weights >> ((codes >> (texel_index << 1U) & 3U) << 2U)) & 0x000F000FU;
  const U32 sum = spread_565(first) * (weights & 15U) + spread_565(second) * (weights >> 16U);
  const auto channel = [&](U32 field, unsigned highest) {
    const F32 value = format::divide_exactly(convert<F32>(I32(field)), 6.0 * highest);
    return format.numeric == format::Numeric::srgb
               ? format::decode_srgb(format::encode_unorm(value, 8), format::SrgbPrecision::curved)
               : value;
  };
  const bool has_cutout = format.compression == Compression::bc1_alpha;
  return {channel(sum >> 11U & 0x3FFU, 31), channel(sum >> 21U, 63), channel(sum & 0x7FFU, 31),
          has_cutout ? select(weights == 0U, F32(0.0F), F32(1.0F)) : F32(1.0F)};
}

F32 decode_ramp(bool is_signed, U32 low, U32 high, U32 texel_index) {
  const I32 first = is_signed ? I32(low << 24U) >> 24 : I32(low & 0xFFU);
  const I32 second = is_signed ? I32(low << 16U) >> 24 : I32(low >> 8U & 0xFFU);
  const U32 codes = select(I32(texel_index) < 8, low >> 16U | high << 16U, high >> 8U);
  const I32 code(codes >> ((texel_index & 7U) * 3U) & 7U);
  const I32 steps = select(first > second, I32(7), I32(5));
  const I32 weight = select(code == 1, steps, max(code - 1, I32(0)));
  const auto real = [&](I32 endpoint) { return convert<F32>(is_signed ? max(endpoint, I32(-127)) : endpoint); };
  const F32 sum = fma(real(first), convert<F32>(steps - weight), real(second) * convert<F32>(weight));
  const F32 value = sum / (convert<F32>(steps) * (is_signed ? 127.0F : 255.0F));
  return select(code > steps, select(code == 7, F32(1.0F), F32(is_signed ? -1.0F : 0.0F)), value);
}

}  // namespace

Texel decode_s3tc(const Format& format, const format::Words& block, U32 texel_index) {
  const auto ramp = [&](unsigned word) {
    return decode_ramp(format.is_signed(), block[word], block[word + 1], texel_index);
  };
  if (format.compression == Compression::bc4) return {ramp(0), F32(0.0F), F32(0.0F), F32(1.0F)};
  if (format.compression == Compression::bc5) return {ramp(0), ramp(2), F32(0.0F), F32(1.0F)};
  if (format.size_bytes == 8) return decode_colour(format, block[0], block[1], texel_index);

  Texel texel = decode_colour(format, block[2], block[3], texel_index);
  if (format.compression == Compression::bc3) {
    texel[3] = ramp(0);
  } else {
    texel[3] = format::decode_unorm(select(I32(texel_index) < 8, block[0], block[1]) >> (texel_index << 2U) & 15U, 4);
  }
  return texel;
}

}  // namespace retriever::texture
