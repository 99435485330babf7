#include "icd/support/format_model.hpp"

#include <bit>
#include <cmath>
#include <cstdlib>
#include <stdexcept>

namespace support {
namespace {

struct Named {
  VkFormat format;
  const char* name;
};

// clang-format off
#define ONE(name) {VK_FORMAT_##name, #name}
#define FIXED(channels, tail) ONE(channels##_UNORM##tail), ONE(channels##_SNORM##tail), ONE(channels##_USCALED##tail), \
  ONE(channels##_SSCALED##tail), ONE(channels##_UINT##tail), ONE(channels##_SINT##tail)
#define BYTES(channels, tail) FIXED(channels, tail), ONE(channels##_SRGB##tail)
#define SHORTS(channels) FIXED(channels, ), ONE(channels##_SFLOAT)
#define WORDS(channels) ONE(channels##_UINT), ONE(channels##_SINT), ONE(channels##_SFLOAT)
constexpr Named names[] = {
  BYTES(R8, ), BYTES(R8G8, ), BYTES(R8G8B8, ), BYTES(B8G8R8, ), BYTES(R8G8B8A8, ), BYTES(B8G8R8A8, ),
  BYTES(A8B8G8R8, _PACK32), ONE(A8_UNORM), SHORTS(R16), SHORTS(R16G16), SHORTS(R16G16B16), SHORTS(R16G16B16A16),
  WORDS(R32), WORDS(R32G32), WORDS(R32G32B32), WORDS(R32G32B32A32), FIXED(A2R10G10B10, _PACK32),
  FIXED(A2B10G10R10, _PACK32), ONE(B10G11R11_UFLOAT_PACK32), ONE(E5B9G9R9_UFLOAT_PACK32), ONE(R4G4_UNORM_PACK8),
  ONE(R4G4B4A4_UNORM_PACK16), ONE(B4G4R4A4_UNORM_PACK16), ONE(A4R4G4B4_UNORM_PACK16), ONE(A4B4G4R4_UNORM_PACK16),
  ONE(R5G6B5_UNORM_PACK16), ONE(B5G6R5_UNORM_PACK16), ONE(R5G5B5A1_UNORM_PACK16), ONE(B5G5R5A1_UNORM_PACK16),
  ONE(A1R5G5B5_UNORM_PACK16), ONE(A1B5G5R5_UNORM_PACK16),
};
// clang-format on

constexpr const char* numeric_names[] = {"_UNORM", "_SNORM",  "_USCALED", "_SSCALED", "_UINT",
                                         "_SINT",  "_SFLOAT", "_UFLOAT",  "_SRGB"};

Format parse(const Named& named) {
  Format format{.format = named.format, .name = named.name};
  for (size_t numeric = 0; numeric < std::size(numeric_names); ++numeric) {
    if (format.name.find(numeric_names[numeric]) != std::string::npos) format.numeric = Numeric(numeric);
  }
  unsigned total_bits = 0;
  for (const char* letter = named.name; *letter != '_';) {
    char* end = nullptr;
    const auto bits = unsigned(std::strtoul(letter + 1, &end, 10));
    format.channels.push_back({*letter, total_bits, bits});
    total_bits += bits;
    letter = end;
  }
  // A packed format's name begins with its most significant bits.
  if (format.name.find("_PACK") != std::string::npos) {
    for (Format::Channel& channel : format.channels) channel.first_bit = total_bits - channel.first_bit - channel.bits;
  }
  format.size_bytes = total_bits / 8;
  return format;
}

uint32_t field(const uint8_t* bytes, const Format::Channel& channel) {
  uint64_t word = 0;
  const unsigned first = channel.first_bit / 8;
  for (unsigned byte = first; 8 * byte < channel.first_bit + channel.bits; ++byte) {
    word |= uint64_t(bytes[byte]) << 8 * (byte - first);
  }
  return uint32_t(word >> channel.first_bit % 8 & ((uint64_t(1) << channel.bits) - 1));
}

// The small floats all have five bits of exponent.
double small_float(uint32_t magnitude, int mantissa_bits) {
  const int exponent = int(magnitude >> mantissa_bits);
  const uint32_t mantissa = magnitude & ((1U << mantissa_bits) - 1);
  if (exponent == 31) return mantissa ? NAN : INFINITY;
  if (exponent == 0) return std::ldexp(mantissa, -14 - mantissa_bits);
  return std::ldexp(mantissa + (1U << mantissa_bits), exponent - 15 - mantissa_bits);
}

uint32_t rounded(double value) { return std::bit_cast<uint32_t>(float(value)); }

uint32_t convert(Numeric numeric, uint32_t code, const Format::Channel& channel) {
  const int32_t signed_code = int32_t(code << (32 - channel.bits)) >> (32 - channel.bits);
  const uint64_t largest = (uint64_t(1) << channel.bits) - 1;
  const uint64_t largest_signed = largest / 2;
  const double unit = code / double(largest);
  switch (numeric) {
    case Numeric::unorm: return rounded(unit);
    case Numeric::snorm: return rounded(std::fmax(signed_code / double(largest_signed), -1));
    case Numeric::uscaled: return rounded(code);
    case Numeric::sscaled: return rounded(signed_code);
    case Numeric::uint: return code;
    case Numeric::sint: return signed_code;
    case Numeric::sfloat:
      return channel.bits == 32 ? code : rounded(small_float(code & 0x7fff, 10)) | (code & 0x8000) << 16;
    case Numeric::ufloat: return rounded(small_float(code, int(channel.bits) - 5));
    case Numeric::srgb:
      if (channel.name == 'A') return rounded(unit);
      return rounded(unit <= 0.04045 ? unit / 12.92 : std::pow((unit + 0.055) / 1.055, 2.4));
  }
  return 0;
}

bool is_nan(uint32_t bits) { return (bits & 0x7fffffff) > 0x7f800000; }

}  // namespace

Words Format::decode(const uint8_t* bytes) const {
  Words words{0, 0, 0, is_integer() ? 1 : rounded(1)};
  const bool shared_exponent = channels[0].name == 'E';
  for (const Channel& channel : channels) {
    if (channel.name == 'E') continue;
    const uint32_t code = field(bytes, channel);
    words[std::string_view("RGBA").find(channel.name)] =
        shared_exponent ? rounded(std::ldexp(code, int(field(bytes, channels[0])) - 15 - 9))
                        : convert(numeric, code, channel);
  }
  return words;
}

bool Format::same(const Words& expected, const Words& actual) const {
  const bool converted = !is_integer() && channels[0].bits < 32;
  for (size_t index = 0; index < 4; ++index) {
    if (expected[index] == actual[index]) continue;
    if (!converted || !is_nan(expected[index]) || !is_nan(actual[index])) return false;
  }
  return true;
}

const std::vector<Format>& vertex_formats() {
  static const std::vector<Format> formats = [] {
    std::vector<Format> parsed;
    for (const Named& named : names) parsed.push_back(parse(named));
    return parsed;
  }();
  return formats;
}

const Format& vertex_format(VkFormat format) {
  for (const Format& known : vertex_formats()) {
    if (known.format == format) return known;
  }
  throw std::logic_error("the model lacks format " + std::to_string(format));
}

}  // namespace support
