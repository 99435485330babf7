// A clear value as a texel's bits, without generating code.
#pragma once

#include <array>

#include "format/format.hpp"

namespace retriever::format {

// The little-endian words that `encode` gives, whatever the thread's floating-point mode. A depth or a stencil format
// takes its member of depthStencil; a combined one is packed plane by plane. 64-bit integers take two words each.
std::array<uint32_t, 4> pack_texel(const Format& format, const VkClearValue& value);

}  // namespace retriever::format
