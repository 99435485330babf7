#include "vertex_fetch/index_window.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <numeric>

#include "base/align.hpp"

namespace retriever::vertex_fetch {
namespace {

// 2^32 over the golden ratio, rounded to a prime. The top bits of a product with it spread evenly spaced indices.
constexpr uint32_t golden_ratio = 0x9E3779B1;

template <class Index>
IndexRange widen(const std::byte* source, std::span<uint32_t> indices) {
  IndexRange range;
  for (size_t n = 0; n < indices.size(); ++n) {
    Index index;
    std::memcpy(&index, source + n * sizeof index, sizeof index);
    indices[n] = index;
    range.include(index);
  }
  return range;
}

}  // namespace

IndexStream::IndexStream(const DrawCall& call, const IndexBuffer& buffer, bool primitive_restart)
    : vertex_offset(call.indexed ? static_cast<uint32_t>(call.vertex_offset) : call.first) {
  if (!call.indexed) return;
  index_bytes = buffer.index_bytes;
  if (primitive_restart) restart_index = buffer.restart_index & ~0U >> (32 - index_bytes * 8);
  // A shift, because index_bytes is a power of two and a division would show in a run of small draws.
  if (const uint64_t bound_count = buffer.size_bytes >> std::countr_zero(index_bytes); bound_count > call.first) {
    address = buffer.address + uint64_t{call.first} * index_bytes;
    readable_count = static_cast<uint32_t>(std::min<uint64_t>(bound_count - call.first, call.count));
  }
}

IndexRange IndexStream::read(uint32_t position, std::span<uint32_t> indices) const {
  if (indices.empty()) return {};
  if (index_bytes == 0) {
    std::iota(indices.begin(), indices.end(), position);
    return {position, position + static_cast<uint32_t>(indices.size()) - 1};
  }
  IndexRange range;
  const size_t inside = std::min<size_t>(indices.size(), readable_count - std::min(position, readable_count));
  if (inside != 0) {
    const auto widen_any = index_bytes == 4 ? widen<uint32_t> : index_bytes == 2 ? widen<uint16_t> : widen<uint8_t>;
    range = widen_any(address + uint64_t{position} * index_bytes, indices.first(inside));
  }
  if (inside != indices.size()) range.include(0);
  std::ranges::fill(indices.subspan(inside), 0);
  return range;
}

std::optional<uint32_t> IndexStream::after_last_restart(uint32_t begin, uint32_t end) const {
  std::array<uint32_t, 256> indices;
  while (restart_index && end > begin) {
    const uint32_t count = std::min<uint32_t>(end - begin, indices.size());
    end -= count;
    read(end, std::span(indices).first(count));
    for (uint32_t n = count; n > 0; --n) {
      if (indices[n - 1] == *restart_index) return end + n;
    }
  }
  return {};
}

bool IndexWindow::load(const IndexStream& stream, uint32_t first, uint32_t count, std::optional<uint32_t> extra) {
  const Source source{stream, first, count, extra};
  if (source == source_) return false;
  const bool had_these_slots =
      source_ && source_->stream.index_bytes == 0 && position_count_ == count + (extra ? 1 : 0);
  source_ = source;
  position_count_ = count + (extra ? 1 : 0);
  if (stream.index_bytes != 0) {
    load_indices(source);
    return true;
  }

  has_restarts_ = false;
  vertex_count_ = position_count_;
  const uint32_t first_vertex = first + stream.vertex_offset;
  std::iota(vertex_indices_.begin(), vertex_indices_.begin() + count, first_vertex);
  highest_vertex_ = static_cast<uint32_t>(std::min<uint64_t>(uint64_t{first_vertex} + count - 1, ~0U));
  if (extra) highest_vertex_ = std::max(highest_vertex_, vertex_indices_[count] = *extra + stream.vertex_offset);
  if (!had_these_slots) std::iota(slots_.begin(), slots_.begin() + position_count_, uint16_t{0});
  return !had_these_slots;
}

void IndexWindow::load_indices(const Source& source) {
  const IndexStream& stream = source.stream;
  IndexRange range = stream.read(source.first, std::span(indices_).first(source.count));
  if (source.extra) range.include(stream.read(*source.extra, std::span(indices_).subspan(source.count, 1)).lowest);
  const std::span<const uint32_t> indices(indices_.data(), position_count_);
  // Unless the application has chosen another, the restart value is the highest that an index can have.
  const bool restarts_below_highest = stream.restart_index && *stream.restart_index < range.highest &&
                                      std::ranges::find(indices, *stream.restart_index) != indices.end();
  has_restarts_ = range.highest == stream.restart_index || restarts_below_highest;
  const std::optional<uint32_t> restart = has_restarts_ ? stream.restart_index : std::nullopt;
  if (has_restarts_) {
    range.highest = 0;
    for (const uint32_t index : indices) range.highest = std::max(range.highest, index == *restart ? 0 : index);
  }
  if (range.empty()) {
    vertex_count_ = 0;
    std::fill_n(slots_.begin(), position_count_, restart_slot);
  } else if (!restarts_below_highest && range.highest - range.lowest < std::min(table_size, position_count_ * 3 + 16)) {
    find_vertices_by_range(range.lowest, range.highest - range.lowest + 1, restart);
  } else {
    find_vertices_by_hash(restart);
  }

  uint32_t highest = 0;
  const uint32_t vertex_offset = stream.vertex_offset;
  for (uint32_t& vertex : std::span(vertex_indices_).first(vertex_count_)) {
    vertex += vertex_offset;
    highest = std::max(highest, vertex);
  }
  highest_vertex_ = highest;
}

// Gives the vertices in the order of their indices, which is that of their memory.
void IndexWindow::find_vertices_by_range(uint32_t lowest, uint32_t span, std::optional<uint32_t> restart) {
  const std::span<uint32_t> indices(indices_.data(), position_count_);
  // Restarts take the entry after the span. That cannot wrap, since every other index is below the restart value.
  if (restart) std::ranges::replace(indices, *restart, lowest + span);
  uint8_t* const is_used = is_used_.data();
  std::fill_n(is_used, span, 0);
  const ptrdiff_t origin = lowest;
#pragma GCC unroll 8
  for (const ptrdiff_t index : indices) is_used[index - origin] = 1;
  if (!restart && !std::memchr(is_used, 0, span)) {
    vertex_count_ = span;
    std::iota(vertex_indices_.begin(), vertex_indices_.begin() + span, lowest);
    std::ranges::transform(indices, slots_.begin(),
                           [=](uint32_t index) { return static_cast<uint16_t>(index - lowest); });
    return;
  }

  uint32_t count = 0;
  for (uint32_t n = 0; n < span; ++n) {
    vertex_indices_[count] = lowest + n;
    table_[n] = static_cast<uint16_t>(count);
    count += is_used[n];
  }
  table_[span] = restart_slot;
  vertex_count_ = count;
  std::ranges::transform(indices, slots_.begin(), [&](uint32_t index) { return table_[index - lowest]; });
}

// A collision only shades a vertex twice.
void IndexWindow::find_vertices_by_hash(std::optional<uint32_t> restart) {
  const uint32_t size = std::min(table_size, std::bit_ceil(position_count_ * 4));
  const int shift = 32 - std::countr_zero(size);
  std::fill_n(table_.begin(), size, 0);
  uint32_t count = 0;
  for (uint32_t position = 0, limit = position_count_; position < limit; ++position) {
    const uint32_t index = indices_[position];
    if (index == restart) {
      slots_[position] = restart_slot;
      continue;
    }
    uint16_t& remembered = table_[index * golden_ratio >> shift];
    vertex_indices_[count] = index;
    remembered = vertex_indices_[remembered] == index ? remembered : static_cast<uint16_t>(count);
    slots_[position] = remembered;
    count += remembered == count ? 1 : 0;
  }
  vertex_count_ = count;
}

void IndexWindow::repeat(uint32_t instance_count) {
  const uint32_t count = vertex_count_;
  const uint32_t total = count * instance_count;
  if (zero_offsets_ < count) std::fill_n(instance_offsets_.begin(), count, 0);
  zero_offsets_ = count;
  for (uint32_t n = count; n < total; ++n) {
    vertex_indices_[n] = vertex_indices_[n - count];
    instance_offsets_[n] = instance_offsets_[n - count] + 1;
  }
  for (uint32_t n = total; n < align_up(total, ir::lane_count); ++n) {
    vertex_indices_[n] = vertex_indices_[total - 1];
    instance_offsets_[n] = instance_count - 1;
  }
}

}  // namespace retriever::vertex_fetch
