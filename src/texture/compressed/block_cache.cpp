#include "texture/compressed/block_cache.hpp"

#include <cstring>
#include <memory>
#include <new>

#include "texture/compressed/blocks.hpp"

namespace retriever::texture {
namespace {

using format::Compression;
using format::Format;

struct CachedBlock {
  const Format* format = nullptr;
  Block block;
  BlockTexels texels;
};

// Enough for the blocks under a few rows of a tile, in two levels.
constexpr unsigned slot_bits = 10;

// Only threads that meet these formats pay for it. Null while there is no memory.
CachedBlock* thread_slots() {
  thread_local std::unique_ptr<CachedBlock[]> slots;
  if (!slots) slots.reset(new (std::nothrow) CachedBlock[1 << slot_bits]);
  return slots.get();
}

BlockTexels decode_block(const Format& format, const Block& block) {
  switch (format.compression) {
    case Compression::bc6h: return decode_bc6h(block, format.is_signed());
    case Compression::bc7: return decode_bc7(block);
    case Compression::etc2: return decode_etc2(block[0], false);
    case Compression::etc2_punch_through: return decode_etc2(block[0], true);
    case Compression::etc2_alpha: return decode_etc2_alpha(block);
    default: return decode_eac(block, format.channel_count(), format.is_signed());
  }
}

}  // namespace

const Format& decoded_format(const Format& format) {
  if (format.compression == Compression::bc6h) return format::get_format(VK_FORMAT_R16G16B16_SFLOAT);
  if (format.compression == Compression::eac_r || format.compression == Compression::eac_rg) {
    return format::get_format(format.is_signed() ? VK_FORMAT_R16G16_SNORM : VK_FORMAT_R16G16_UNORM);
  }
  return format::get_format(format.numeric == format::Numeric::srgb ? VK_FORMAT_R8G8B8A8_SRGB
                                                                    : VK_FORMAT_R8G8B8A8_UNORM);
}

uint64_t decode_texels(const Format* format, const std::byte* plane, TexelBatch* batch) {
  CachedBlock* const slots = thread_slots();
  CachedBlock spare;
  const bool is_long = format->size_bytes == sizeof(Block);
  for (unsigned lane = 0; lane < ir::lane_count; ++lane) {
    Block block{};
    const std::byte* bytes = plane + batch->block_offset_bytes[lane];
    std::memcpy(block.data(), bytes, sizeof(uint64_t));
    if (is_long) std::memcpy(&block[1], bytes + sizeof(uint64_t), sizeof(uint64_t));
    constexpr uint64_t golden_ratio = 0x9E3779B97F4A7C15;
    CachedBlock& slot = slots != nullptr ? slots[(block[0] + block[1]) * golden_ratio >> (64 - slot_bits)] : spare;
    if (slot.format != format || slot.block[0] != block[0] || slot.block[1] != block[1]) [[unlikely]] {
      slot = {format, block, decode_block(*format, block)};
    }
    const uint64_t texel = slot.texels[batch->texel_index[lane]];
    batch->low_word[lane] = static_cast<uint32_t>(texel);
    batch->high_word[lane] = static_cast<uint32_t>(texel >> 32);
  }
  return 0;
}

}  // namespace retriever::texture
