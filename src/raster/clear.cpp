#include "raster/clear.hpp"

#include <bit>
#include <cstring>

#include "format/pack.hpp"

namespace retriever::raster {

PendingClear::PendingClear(const Clear& clear, const RenderTarget& target)
    : surface_(clear.attachment < max_colour_attachments ? target.colours[clear.attachment]
               : clear.attachment == Clear::depth        ? target.depth
                                                         : target.stencil),
      view_mask_(target.view_mask) {
  if (!surface_.address) return;
  rectangle_ = Rectangle::of(clear.rectangle).intersect(Rectangle::of(target.area));
  first_layer_ = view_mask_ != 0 ? 0 : std::min(clear.first_layer, target.layer_count);
  layer_count_ =
      view_mask_ != 0 ? std::bit_width(view_mask_) : std::min(clear.layer_count, target.layer_count - first_layer_);

  const format::Format& format = format::get_format(surface_.format);
  const std::array<uint32_t, 4> texel = format::pack_texel(format, clear.value);
  texel_bytes_ = format.size_bytes;
  for (size_t offset = 0; offset < pattern_.size(); offset += texel_bytes_)
    std::memcpy(&pattern_[offset], texel.data(), texel_bytes_);
}

uint64_t PendingClear::size_bytes() const {
  if (rectangle_.empty()) return 0;
  return uint64_t{texel_bytes_} * surface_.samples * layer_count_ * (rectangle_.right - rectangle_.left) *
         (rectangle_.bottom - rectangle_.top);
}

void PendingClear::apply(const Rectangle& tile) const {
  const Rectangle part = rectangle_.intersect(tile);
  if (part.empty()) return;
  for (uint32_t layer = first_layer_; layer < first_layer_ + layer_count_; ++layer) {
    if (view_mask_ != 0 && (view_mask_ >> layer & 1) == 0) continue;
    for (uint32_t sample = 0; sample < surface_.samples; ++sample) {
      fill(surface_.address + layer * surface_.layer_pitch_bytes + sample * surface_.sample_pitch_bytes, part);
    }
  }
}

void PendingClear::fill(std::byte* picture, const Rectangle& part) const {
  std::array<std::byte, size_t{tile_size} * 16 + sizeof pattern_> row;
  const size_t row_bytes = static_cast<size_t>(part.right - part.left) * texel_bytes_;
  for (size_t offset = 0; offset < row_bytes; offset += sizeof pattern_)
    std::memcpy(&row[offset], pattern_.data(), sizeof pattern_);
  for (int32_t y = part.top; y < part.bottom; ++y) {
    std::memcpy(
        picture + static_cast<size_t>(y) * surface_.row_pitch_bytes + static_cast<size_t>(part.left) * texel_bytes_,
        row.data(), row_bytes);
  }
}

}  // namespace retriever::raster
