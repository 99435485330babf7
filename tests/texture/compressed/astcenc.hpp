// Runs Arm's astcenc, the reference encoder and decoder of ASTC.
#pragma once

#include <vector>

#include "format/format.hpp"
#include "texture/compressed/blocks.hpp"

namespace retriever::test::astcenc {

using Blocks = std::vector<texture::Block>;
// Row by row. For an sRGB format they are R8G8B8A8, and for a UNORM one R16G16B16A16_SFLOAT.
using Texels = std::vector<uint64_t>;

Blocks encode(const format::Format& format, VkExtent2D extent, const std::vector<std::array<uint8_t, 4>>& colours);
Texels decode(const format::Format& format, VkExtent2D extent, Blocks blocks);

uint64_t magenta(const format::Format& format);

// A void-extent block without an extent. The colour is R16G16B16A16_UNORM.
inline texture::Block constant_block(uint64_t colour) { return {0xFFFF'FFFF'FFFF'FDFC, colour}; }

}  // namespace retriever::test::astcenc
