#include "raster/tiles/clear.hpp"

#include <bit>
#include <cstring>

#include "base/cache_line.hpp"
#include "format/pack.hpp"

namespace retriever::raster {
namespace {

constexpr size_t rows_fetched_ahead = 8;

}  // namespace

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
  std::memcpy(pattern_.data(), texel.data(), texel_bytes_);
  for (size_t done = texel_bytes_; done < pattern_.size(); done *= 2) {
    std::memcpy(&pattern_[done], pattern_.data(), std::min(done, pattern_.size() - done));
  }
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
  const size_t row_bytes = static_cast<size_t>(part.right - part.left) * texel_bytes_;
  const size_t pitch_bytes = surface_.row_pitch_bytes;
  std::byte* const corner = picture + part.top * pitch_bytes + static_cast<size_t>(part.left) * texel_bytes_;
  const size_t row_count = part.bottom - part.top;
  for (size_t y = 0; y < row_count; ++y) {
    std::byte* const row = corner + y * pitch_bytes;
    const size_t ahead = y + rows_fetched_ahead < row_count ? rows_fetched_ahead * pitch_bytes : 0;
    size_t offset = 0;
    size_t phase = 0;
    for (; offset + cache_line_bytes <= row_bytes; offset += cache_line_bytes) {
      prefetch_for_writing(row + offset + ahead);
      std::memcpy(row + offset, &pattern_[phase], cache_line_bytes);
      phase = phase + cache_line_bytes == pattern_.size() ? 0 : phase + cache_line_bytes;
    }
    if (offset == row_bytes) continue;
    prefetch_for_writing(row + row_bytes - 1 + ahead);
    std::memcpy(row + offset, &pattern_[phase], row_bytes - offset);
  }
}

}  // namespace retriever::raster
