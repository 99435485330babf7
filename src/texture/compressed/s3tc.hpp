// Emits the decoding of one texel of a BC1 to BC5 block: these are simple enough to decode in every lane at once.
#pragma once

#include "format/texel.hpp"

namespace retriever::texture {

// `texel_index` is 4 y + x within the block.
format::Texel decode_s3tc(const format::Format& format, const format::Words& block, ir::U32 texel_index);

}  // namespace retriever::texture
