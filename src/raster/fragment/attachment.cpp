#include "raster/fragment/attachment.hpp"

#include <bit>

#include "ir/byte_runs.hpp"

namespace retriever::raster {

using namespace ir;

AttachmentAccess::AttachmentAccess(const Pixels& pixels, size_t surface_offset, const format::Format& format,
                                   U32 sample)
    : format_(format) {
  using texture::Surface;
  const Address surface = pixels.target + surface_offset;
  const Address start = load_field<Address>(surface, offsetof(Surface, address)) +
                        convert<U64>(sample) * load_field<U64>(surface, offsetof(Surface, sample_pitch_bytes));
  const auto layer_pitch = load_field<U64>(surface, offsetof(Surface, layer_pitch_bytes));
  row_pitch_ = convert<U64>(load_field<U32>(surface, offsetof(Surface, row_pitch_bytes)));
  const uint32_t size_bytes = format.size_bytes;
  const Quads& quads = pixels.quads;

  if (!moves_as_quads()) {
    // All quads lie in one tile, so offsets from its first row fit in 32 bits.
    const U32 tile_top = quads.quad_y(0) & ~U32(tile_size - 1);
    lanes_ = {.base = start + convert<U64>(tile_top) * row_pitch_ + convert<U64>(pixels.layer) * layer_pitch,
              .offset = (quads.y() - tile_top) * convert<U32>(row_pitch_) + quads.x() * size_bytes};
    load_bytes(Op::load, lanes_, size_bytes, stored_);
    return;
  }
  auto& at = quad_addresses_;
  for (unsigned quad = 0; quad < 4; ++quad) {
    at[quad] = start + convert<U64>(pixels.quad_layers[quad]) * layer_pitch +
               convert<U64>(quads.quad_y(quad)) * row_pitch_ + convert<U64>(quads.quad_x(quad)) * uint64_t{size_bytes};
  }
  const Value texels = emit(Op::load_quads, integer_type(size_bytes * 8), {at[0], at[1], at[2], at[3], row_pitch_});
  stored_[0] = U32(convert(texels, false, Type::i32, false));
  if (size_bytes == 8) stored_[1] = convert<U32>(U64(texels) >> 32U);
}

bool AttachmentAccess::moves_as_quads() const {
  return format_.size_bytes <= 8 && std::has_single_bit(format_.size_bytes);
}

void AttachmentAccess::write(const format::Words& words, Bool where) const {
  if (!moves_as_quads()) {
    Access covered = lanes_;
    covered.predicate = where;
    return store_bytes(Op::store, covered, format_.size_bytes, words);
  }
  // Two quads of a vector may share a place, but never a covered sample. Each flips only its own bits.
  const auto changed = [&](unsigned word) { return select(where, words[word] ^ stored_[word], 0U); };
  const Value bits = format_.size_bytes == 8 ? convert<U64>(changed(0)) | convert<U64>(changed(1)) << 32U
                                             : convert(changed(0), false, integer_type(format_.size_bytes * 8U), false);
  const auto& at = quad_addresses_;
  emit(Op::toggle_quads, Type::none, {at[0], at[1], at[2], at[3], row_pitch_, bits});
}

}  // namespace retriever::raster
