#include "raster/fragment/attachment.hpp"

#include <algorithm>
#include <bit>

#include "ir/byte_runs.hpp"
#include "ir/control.hpp"

namespace retriever::raster {

using namespace ir;

namespace {

uint8_t flags_of(const Quads& quads) { return quads.are_strip() ? flag::adjacent : 0; }

Bool is_outside_area(const Pixels& pixels) {
  const auto field = [&](size_t offset_bytes) {
    return load_field<U32>(pixels.target, offsetof(RenderTarget, area) + offset_bytes);
  };
  // A place before the area's start wraps, and so is beyond its size too.
  return (pixels.quads.x() - field(offsetof(VkRect2D, offset.x)) >= field(offsetof(VkRect2D, extent.width))) |
         (pixels.quads.y() - field(offsetof(VkRect2D, offset.y)) >= field(offsetof(VkRect2D, extent.height)));
}

}  // namespace

bool area_cuts_quads(const RenderTarget& target) {
  const auto [x, y] = target.area.offset;
  if (x % 2 != 0 || y % 2 != 0) return true;
  const uint32_t right = x + target.area.extent.width;
  const uint32_t bottom = y + target.area.extent.height;
  // Beyond an attachment's own edge a quad meets only padding.
  const auto is_cut = [&](const texture::Surface& surface) {
    return (right % 2 != 0 && right < surface.width) || (bottom % 2 != 0 && bottom < surface.height);
  };
  return is_cut(target.depth) || is_cut(target.stencil) || std::ranges::any_of(target.colours, is_cut);
}

AttachmentAccess::AttachmentAccess(const Pixels& pixels, size_t surface_offset, const format::Format& format,
                                   U32 sample)
    : pixels_(pixels), format_(format) {
  using texture::Surface;
  const Address surface = pixels.target + surface_offset;
  // A pipeline with more samples than the attachment is invalid, and must not lead outside its memory.
  sample = min(sample, load_field<U32>(surface, offsetof(Surface, samples)) - 1U);
  const Address first_sample = load_field<Address>(surface, offsetof(Surface, address));
  const U64 to_sample = convert<U64>(sample) * load_field<U64>(surface, offsetof(Surface, sample_pitch_bytes));
  start_ = first_sample + to_sample;
  layer_pitch_ = load_field<U64>(surface, offsetof(Surface, layer_pitch_bytes));
  row_pitch_ = convert<U64>(load_field<U32>(surface, offsetof(Surface, row_pitch_bytes)));
  const uint32_t size_bytes = format.size_bytes;
  const Quads& quads = pixels.quads;

  if (!moves_as_quads()) {
    load_bytes(Op::load, lanes(), size_bytes, stored_);
    return;
  }
  auto& at = quad_addresses_;
  for (unsigned quad = 0; quad < 4; ++quad) {
    // The sample comes last, so that a loop over the samples shares the rest.
    at[quad] = quads.are_strip() && quad != 0 ? at[0] + uint64_t{quad} * 2 * size_bytes
                                              : first_sample + convert<U64>(pixels.quad_layers[quad]) * layer_pitch_ +
                                                    convert<U64>(quads.quad_y(quad)) * row_pitch_ +
                                                    convert<U64>(quads.quad_x(quad)) * uint64_t{size_bytes} + to_sample;
  }
  const Value texels =
      emit(Op::load_quads, integer_type(size_bytes * 8), {at[0], at[1], at[2], at[3], row_pitch_}, 0, flags_of(quads));
  stored_[0] = U32(convert(texels, false, Type::i32, false));
  if (size_bytes == 8) stored_[1] = convert<U32>(U64(texels) >> 32U);
}

bool AttachmentAccess::moves_as_quads() const {
  return format_.size_bytes <= 8 && std::has_single_bit(format_.size_bytes);
}

// All quads lie in one tile, so offsets from its first row fit in 32 bits.
Access AttachmentAccess::lanes() const {
  const Quads& quads = pixels_.quads;
  const U32 tile_top = quads.quad_y(0) & ~U32(tile_size - 1);
  return {.base = start_ + convert<U64>(tile_top) * row_pitch_ + convert<U64>(pixels_.layer) * layer_pitch_,
          .offset = (quads.y() - tile_top) * convert<U32>(row_pitch_) + quads.x() * uint32_t{format_.size_bytes}};
}

void AttachmentAccess::write(const format::Words& words, Bool where) const {
  if (!moves_as_quads()) return write_lanes(words, where);
  if (!pixels_.area_cuts_quads) return write_quads(words, where);
  // Writing a quad stores all of it, and what lies outside the render area is not the draw's to store.
  when(any(is_outside_area(pixels_)), [&] { write_lanes(words, where); }, [&] { write_quads(words, where); });
}

void AttachmentAccess::write_lanes(const format::Words& words, Bool where) const {
  Access covered = lanes();
  covered.predicate = where;
  store_bytes(Op::store, covered, format_.size_bytes, words);
}

void AttachmentAccess::write_quads(const format::Words& words, Bool where) const {
  // Two quads of a vector may share a place, but never a covered sample. Each flips only its own bits.
  const auto changed = [&](unsigned word) { return select(where, words[word] ^ stored_[word], 0U); };
  const Value bits = format_.size_bytes == 8 ? convert<U64>(changed(0)) | convert<U64>(changed(1)) << 32U
                                             : convert(changed(0), false, integer_type(format_.size_bytes * 8U), false);
  const auto& at = quad_addresses_;
  emit(Op::toggle_quads, Type::none, {at[0], at[1], at[2], at[3], row_pitch_, bits}, 0, flags_of(pixels_.quads));
}

}  // namespace retriever::raster
