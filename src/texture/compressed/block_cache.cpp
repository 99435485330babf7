#include "texture/compressed/block_cache.hpp"

#include <algorithm>
#include <cstring>
#include <memory>
#include <new>

#include "texture/compressed/blocks.hpp"

namespace retriever::texture {
namespace {

using format::Compression;
using format::Format;

template <size_t max_texels>
struct CachedBlock {
  const Format* format = nullptr;
  Block block;
  std::array<uint64_t, max_texels> texels;
};

BlockTexels decode_4x4(const Format& format, const Block& block) {
  switch (format.compression) {
    case Compression::bc6h: return decode_bc6h(block, format.is_signed());
    case Compression::bc7: return decode_bc7(block);
    case Compression::etc2: return decode_etc2(block[0], false);
    case Compression::etc2_punch_through: return decode_etc2(block[0], true);
    case Compression::etc2_alpha: return decode_etc2_alpha(block);
    default: return decode_eac(block, format.channel_count(), format.is_signed());
  }
}

template <size_t max_texels>
[[gnu::noinline]] void fill(CachedBlock<max_texels>& slot, const Format& format, Block block) {
  slot.format = &format;
  slot.block = block;
  if (format.compression == Compression::astc) {
    decode_astc(block, format.block_width, format.block_height, format.numeric == format::Numeric::srgb, slot.texels);
  } else {
    std::ranges::copy(decode_4x4(format, block), slot.texels.begin());
  }
}

// Only threads that meet blocks of this size pay for it. Null while there is no memory.
template <size_t max_texels, unsigned slot_bits>
CachedBlock<max_texels>* thread_slots() {
  thread_local std::unique_ptr<CachedBlock<max_texels>[]> slots;
  if (!slots) slots.reset(new (std::nothrow) CachedBlock<max_texels>[1 << slot_bits]);
  return slots.get();
}

template <size_t max_texels, unsigned slot_bits>
void look_up(const Format* format, const std::byte* plane, TexelBatch* batch) {
  CachedBlock<max_texels>* const slots = thread_slots<max_texels, slot_bits>();
  CachedBlock<max_texels> spare;
  const bool is_long = format->size_bytes == sizeof(Block);
  for (unsigned lane = 0; lane < ir::lane_count; ++lane) {
    Block block{};
    const std::byte* bytes = plane + batch->block_offset_bytes[lane];
    std::memcpy(block.data(), bytes, sizeof(uint64_t));
    if (is_long) std::memcpy(&block[1], bytes + sizeof(uint64_t), sizeof(uint64_t));
    constexpr uint64_t golden_ratio = 0x9E3779B97F4A7C15;
    auto& slot = slots != nullptr ? slots[(block[0] + block[1]) * golden_ratio >> (64 - slot_bits)] : spare;
    if (slot.format != format || slot.block[0] != block[0] || slot.block[1] != block[1]) [[unlikely]] {
      fill(slot, *format, block);
    }
    const uint64_t texel = slot.texels[batch->texel_index[lane]];
    batch->low_word[lane] = static_cast<uint32_t>(texel);
    batch->high_word[lane] = static_cast<uint32_t>(texel >> 32);
  }
}

}  // namespace

const Format& decoded_format(const Format& format) {
  if (format.compression == Compression::bc6h) return format::get_format(VK_FORMAT_R16G16B16_SFLOAT);
  if (format.compression == Compression::eac_r || format.compression == Compression::eac_rg) {
    return format::get_format(format.is_signed() ? VK_FORMAT_R16G16_SNORM : VK_FORMAT_R16G16_UNORM);
  }
  if (format.numeric == format::Numeric::srgb) return format::get_format(VK_FORMAT_R8G8B8A8_SRGB);
  return format::get_format(format.compression == Compression::astc ? VK_FORMAT_R16G16B16A16_SFLOAT
                                                                    : VK_FORMAT_R8G8B8A8_UNORM);
}

// Larger blocks have caches of their own, so that small ones stay close together. Each has enough slots for the blocks
// under a few rows of a tile, in two levels.
uint64_t decode_texels(const Format* format, const std::byte* plane, TexelBatch* batch) {
  const unsigned texel_count = format->block_width * format->block_height;
  if (texel_count <= 16) {
    look_up<16, 10>(format, plane, batch);
  } else if (texel_count <= 36) {
    look_up<36, 9>(format, plane, batch);
  } else if (texel_count <= 64) {
    look_up<64, 9>(format, plane, batch);
  } else {
    look_up<144, 9>(format, plane, batch);
  }
  return 0;
}

}  // namespace retriever::texture
