// Decodes whole BC6H, BC7, ETC2, EAC and ASTC blocks on the host, by the Khronos Data Format Specification.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace retriever::texture {

// The block's bytes as little-endian numbers. A block of eight bytes is the first.
using Block = std::array<uint64_t, 2>;
// Texel 4 y + x, as the bits of the format that each function names.
using BlockTexels = std::array<uint64_t, 16>;

// R16G16B16_SFLOAT
BlockTexels decode_bc6h(const Block& block, bool is_signed);
// These three give R8G8B8A8.
BlockTexels decode_bc7(const Block& block);
BlockTexels decode_etc2(uint64_t block, bool punch_through);
BlockTexels decode_etc2_alpha(const Block& block);
// R16G16_UNORM or R16G16_SNORM
BlockTexels decode_eac(const Block& block, unsigned channel_count, bool is_signed);

// Writes texel width y + x, as R8G8B8A8_SRGB or else as R16G16B16A16_SFLOAT. What is illegal or HDR gives magenta.
void decode_astc(const Block& block, unsigned width, unsigned height, bool is_srgb, std::span<uint64_t> texels);

}  // namespace retriever::texture
