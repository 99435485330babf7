// Emits the conversions between a texel's bits and its four values: for colour, depth and stencil formats.
#pragma once

#include <array>

#include "format/format.hpp"
#include "format/srgb.hpp"
#include "ir/value.hpp"

namespace retriever::format {

// A texel as little-endian words; those from Format::word_count on are absent.
using Words = std::array<ir::U32, 4>;
// R, G, B and A, of value_type. Depth and stencil are R.
using Texel = std::array<ir::Value, 4>;

constexpr ir::Type value_type(const Format& format) { return format.is_integer() ? ir::Type::i32 : ir::Type::f32; }

// Bits past the texel may be anything. Absent channels are (0, 0, 0, 1). Not for 64-bit formats.
Texel decode(const Format& format, const Words& words, SrgbPrecision precision = SrgbPrecision::exact);

// Clamps, also integers, and rounds to nearest even; a NaN becomes 0 in a fixed-point channel. Bits outside the
// channels are 0. A value of the other 32-bit type is reinterpreted, and an absent one gives zero bits.
Words encode(const Format& format, const Texel& texel);

// The bits of each word that belong to the given channels.
std::array<uint32_t, 4> channel_mask(const Format& format, VkColorComponentFlags channels);

// A division by a constant, at the price of two multiplications.
ir::F32 divide_exactly(ir::F32 value, double divisor);

// One field of up to 24 bits, already isolated (for SNORM: sign-extended).
ir::F32 decode_unorm(ir::U32 field, unsigned bits);
ir::F32 decode_snorm(ir::I32 field, unsigned bits);
ir::U32 encode_unorm(ir::F32 value, unsigned bits);

}  // namespace retriever::format
