// Gives routines the texels of the compressed formats whose blocks have many modes.
//
// Each thread keeps the blocks that it last decoded. They are found by their bytes, so no write to an image can make
// one stale.
#pragma once

#include "format/format.hpp"
#include "ir/op.hpp"

namespace retriever::texture {

struct TexelBatch {
  using Lanes = std::array<uint32_t, ir::lane_count>;
  Lanes block_offset_bytes;
  Lanes texel_index;  // block_width y + x
  // The results, in decoded_format.
  Lanes low_word;
  Lanes high_word;
};

constexpr bool is_decoded_by_host(const format::Format& format) {
  using enum format::Compression;
  switch (format.compression) {
    case none:
    case bc1:
    case bc1_alpha:
    case bc2:
    case bc3:
    case bc4:
    case bc5: return false;
    case bc6h:
    case bc7:
    case etc2:
    case etc2_punch_through:
    case etc2_alpha:
    case eac_r:
    case eac_rg:
    case astc: break;
  }
  return true;
}
const format::Format& decoded_format(const format::Format& format);

uint64_t decode_texels(const format::Format* format, const std::byte* plane, TexelBatch* batch);

}  // namespace retriever::texture
