// The one table of formats: how each lays out a texel, a compressed block or its planes.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstdint>
#include <span>

namespace retriever::format {

enum class Kind : uint8_t {
  colour,           // Each channel is a bit field of the texel.
  shared_exponent,  // The channels are mantissas, and the top five bits their exponent.
  depth,            // Channel 0.
  stencil,          // Channel 0.
  depth_stencil,    // Plane 0 is depth and plane 1 stencil.
  compressed,       // Blocks of 4x4 to 12x12 texels.
  interleaved,      // 4:2:2 blocks of two texels: the channels are R, the first G, B and the second G.
  planar,           // Plane 0 is G; then B and R, in one plane or in two.
};

enum class Numeric : uint8_t { unorm, snorm, uscaled, sscaled, uint, sint, ufloat, sfloat, srgb };

enum class Compression : uint8_t {
  none,
  bc1,
  bc1_alpha,
  bc2,
  bc3,
  bc4,
  bc5,
  bc6h,
  bc7,
  etc2,
  etc2_punch_through,
  etc2_alpha,
  eac_r,
  eac_rg,
  astc,
};

// Counted from bit 0 of the texel as one little-endian number. An absent channel has no bits.
struct Channel {
  uint8_t offset_bits = 0;
  uint8_t bits = 0;
};

struct Format {
  VkFormat id = VK_FORMAT_UNDEFINED;
  const char* name = "";  // Without "VK_FORMAT_".
  Kind kind = Kind::colour;
  Numeric numeric = Numeric::unorm;
  uint8_t size_bytes = 0;             // Of a texel or a block; 0 where there are several planes.
  std::array<Channel, 4> channels{};  // R, G, B, A. Of compressed and planar formats, only `bits` counts.
  uint8_t block_width = 1;
  uint8_t block_height = 1;
  Compression compression = Compression::none;
  uint8_t plane_count = 1;
  std::array<VkFormat, 3> planes{};  // A format of one plane names itself.
  uint8_t chroma_shift_x = 0;        // 1 where B and R have half the resolution.
  uint8_t chroma_shift_y = 0;

  constexpr bool is_integer() const { return numeric == Numeric::uint || numeric == Numeric::sint; }
  constexpr bool is_float() const { return numeric == Numeric::ufloat || numeric == Numeric::sfloat; }
  constexpr bool is_signed() const {
    return numeric == Numeric::snorm || numeric == Numeric::sscaled || numeric == Numeric::sint ||
           numeric == Numeric::sfloat;
  }
  constexpr bool is_64_bit() const { return channels[0].bits == 64; }
  constexpr bool is_colour() const { return kind == Kind::colour || kind == Kind::shared_exponent; }
  constexpr bool is_ycbcr() const { return kind == Kind::interleaved || kind == Kind::planar; }
  constexpr bool has_depth() const { return kind == Kind::depth || kind == Kind::depth_stencil; }
  constexpr bool has_stencil() const { return kind == Kind::stencil || kind == Kind::depth_stencil; }
  constexpr bool has_channel(unsigned channel) const { return channels[channel].bits != 0; }
  constexpr unsigned channel_count() const { return has_channel(0) + has_channel(1) + has_channel(2) + has_channel(3); }
  constexpr unsigned word_count() const { return (size_bytes + 3U) / 4; }
};

// Null for a format that the table lacks.
const Format* find_format(VkFormat id);
// Throws an `unsupported` Error instead.
const Format& get_format(VkFormat id);

std::span<const Format> all_formats();

}  // namespace retriever::format
