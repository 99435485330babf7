// A scalar model of the vertex formats. All that it knows of a format it reads from the format's name.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <string>
#include <vector>

namespace support {

// The bits of a 32-bit shader input with four components.
using Words = std::array<uint32_t, 4>;

enum class Numeric { unorm, snorm, uscaled, sscaled, uint, sint, sfloat, ufloat, srgb };

struct Format {
  struct Channel {
    char name;
    unsigned first_bit;
    unsigned bits;
  };

  VkFormat format;
  std::string name;
  Numeric numeric = Numeric::unorm;
  std::vector<Channel> channels;
  unsigned size_bytes = 0;

  bool is_integer() const { return numeric == Numeric::uint || numeric == Numeric::sint; }
  Words decode(const uint8_t* bytes) const;
  // Bit for bit, except that any NaN equals another where the format is converted.
  bool same(const Words& expected, const Words& actual) const;
};

// Every plain colour format with channels of at most 32 bits.
const std::vector<Format>& vertex_formats();
const Format& vertex_format(VkFormat format);

}  // namespace support
