// Within one tile: the way from entries to queued quads.
#include <bit>

#include "raster/simd.hpp"

RETRIEVER_BEGIN_ISA
namespace retriever::raster::RETRIEVER_ISA {
namespace {

using Eight = uint32_t __attribute__((vector_size(32)));
using EightBytes = uint8_t __attribute__((vector_size(8)));

// With one sample: a bit for each quad that has coverage, in the low byte of each half of the block. The bits are in no
// useful order.
constexpr uint64_t covered_quads(uint64_t coverage) {
  constexpr uint64_t top_bits = 0x8888888888888888;
  // The sum carries into the top bit of each quad that has any other bit.
  const uint64_t tops = ((((coverage & ~top_bits) + ~top_bits) | coverage) & top_bits) >> 3;
  const uint64_t folded = (tops | tops >> 14) & 0x0000555500005555;
  return folded | folded >> 7;
}

// For each byte of covered_quads, those quads in order: their places in the half block, and where their bits start.
struct QuadOrders {
  constexpr QuadOrders() {
    for (uint32_t set = 0; set < 256; ++set) {
      uint64_t coverage = 0;
      for (uint32_t quad = 0; quad < 8; ++quad) coverage |= uint64_t{set >> quad & 1} << quad * 4;
      const uint8_t key = covered_quads(coverage);
      for (uint32_t left = set, n = 0; left != 0; left &= left - 1, ++n) {
        const uint32_t quad = std::countr_zero(left);
        places[key][n] = quad % 4 * 2 | quad / 4 * 2 << 16;
        shifts[key][n] = quad * 4;
      }
    }
  }
  alignas(64) std::array<std::array<uint32_t, 8>, 256> places{};
  std::array<std::array<uint8_t, 8>, 256> shifts{};
};

// In these, no branch depends on the coverage: every quad is written, and the count moves past the real ones.
template <uint32_t samples>
[[gnu::always_inline]] inline void append_quads(const Block& block, QuadQueue& queue) {
  constexpr uint32_t across = block_width(samples) / 2;
  constexpr uint32_t quad_bits = 4 * samples;
  const uint32_t origin = block.x | uint32_t{block.y} << 16;
  size_t count = queue.count;
  store(&queue.quads.source_offsets[count], Eight{} + queue.last_source_offset());
#pragma GCC unroll 8
  for (uint32_t quad = 0; quad < 64 / quad_bits; ++quad) {
    const uint32_t coverage = block.coverage >> quad * quad_bits & ((uint64_t{1} << quad_bits) - 1);
    queue.quads.places[count] = origin + (quad % across * 2 | quad / across * 2 << 16);
    queue.quads.coverage[count] = coverage;
    count += coverage != 0 ? 1 : 0;
  }
  queue.count = count;
}

#ifdef RETRIEVER_HAS_AVX512
// A lane for each of the sixteen quads.
template <>
[[gnu::always_inline]] inline void append_quads<1>(const Block& block, QuadQueue& queue) {
  constexpr Words quads{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  const Words low = Words{} + static_cast<uint32_t>(block.coverage);
  const Words high = Words{} + static_cast<uint32_t>(block.coverage >> 32);
  const Words coverage = (quads < 8 ? low : high) >> quads % 8 * 4 & 15;
  const uint32_t covered = sign_bits(coverage != 0);
  const Words places = (quads % 4 * 2 | quads / 4 * 2 << 16) + (block.x | uint32_t{block.y} << 16);
  const Words source_offsets = Words{} + queue.last_source_offset();
  const uint32_t count = queue.count;
  store(&queue.quads.places[count], compress(places, covered));
  store(&queue.quads.coverage[count], compress(coverage, covered));
  store(&queue.quads.source_offsets[count], source_offsets);
  queue.count = count + std::popcount(covered);
}
#else
template <>
[[gnu::always_inline]] inline void append_quads<1>(const Block& block, QuadQueue& queue) {
  static constexpr QuadOrders orders;
  const uint64_t keys = covered_quads(block.coverage);
  const uint32_t origin = block.x | uint32_t{block.y} << 16;
  const Eight source_offsets = Eight{} + queue.last_source_offset();
  size_t count = queue.count;
  for (unsigned half = 0; half < 2; ++half) {
    const uint8_t key = keys >> half * 32;
    const Eight shifts = __builtin_convertvector(load<EightBytes>(&orders.shifts[key]), Eight);
    store(&queue.quads.places[count], load<Eight>(&orders.places[key]) + origin + (half * 4 << 16));
    store(&queue.quads.coverage[count], (Eight{} + static_cast<uint32_t>(block.coverage >> half * 32)) >> shifts & 15);
    store(&queue.quads.source_offsets[count], source_offsets);
    count += std::popcount(key);
  }
  queue.count = count;
}
#endif

template <uint32_t samples>
[[gnu::always_inline]] inline void queue_block(const Block& block, QuadQueue& queue) {
  append_quads<samples>(block, queue);
  queue.end_block();
}

QuadSource source_of(const Entry& entry, const std::byte* records) {
  return {.records = {records + entry.records[0], records + entry.records[1], records + entry.records[2]},
          .front_facing = entry.front_facing,
          .draw = entry.draw};
}

Point place_of(const std::byte* record) {
  const auto header = load<VertexHeader>(record);
  return {static_cast<int32_t>(header.x * subpixels), static_cast<int32_t>(header.y * subpixels)};
}

[[gnu::noinline]] void queue_triangle(const Entry& entry, const std::byte* records, QuadQueue& queue) {
  const QuadSource source = source_of(entry, records);
  std::array<Point, 3> corners{place_of(source.records[0]), place_of(source.records[1]), place_of(source.records[2])};
  if (cross(corners[0], corners[1], corners[2]) < 0) std::swap(corners[1], corners[2]);
  const Route& route = queue.switch_to(entry.draw);
  if (entry.kind == Entry::Kind::wide_triangle && route.takes_strips_in(entry.bounds())) {
    queue.begin_strips(source);
    append_strips(corners, entry.bounds(), *route.samples, queue);
    return queue.end_strips();
  }
  std::array<Block, max_tile_blocks> blocks;
  size_t count = cover(corners, entry.bounds(), *route.samples, blocks.data());
  if (count > 2 && route.coarse_depth) count = queue.filter(source, entry.bounds(), {blocks.data(), count});
  if (count == 0) return;
  queue.add_source(source);
  with_sample_count(entry.samples, [&]<uint32_t samples>() {
    for (size_t n = 0; n < count; ++n) queue_block<samples>(blocks[n], queue);
  });
}

[[gnu::always_inline]] inline void queue_entry(const Entry& entry, const std::byte* records, QuadQueue& queue) {
  if (entry.kind != Entry::Kind::block) return queue_triangle(entry, records, queue);
  const QuadSource source = source_of(entry, records);
  for (const std::byte* record : source.records) __builtin_prefetch(record);
  if (entry.prefetch_offset != 0) {
    for (const std::byte* record : source.records) __builtin_prefetch(record + entry.prefetch_offset);
  }
  queue.switch_to(entry.draw);
  queue.add_source(source);
  with_sample_count(entry.samples,
                    [&]<uint32_t samples>() { queue_block<samples>({entry.coverage, entry.x, entry.y}, queue); });
}

// False if nothing is left.
bool cut_to_rows(Entry& entry, const Rectangle& band) {
  if (entry.kind != Entry::Kind::block) {
    entry.y = std::max<int32_t>(entry.y, band.top);
    entry.limit[1] = std::min<int32_t>(entry.limit[1], band.bottom);
    return entry.y < entry.limit[1];
  }
  if (entry.y >= band.bottom || entry.y + block_height(entry.samples) <= band.top) return false;
  entry.coverage &= block_masks(entry.samples).within(band, entry.x, entry.y);
  return entry.coverage != 0;
}

template <class Action>
[[gnu::always_inline]] inline void for_each_entry(Bins::Cursor& cursor, uint32_t job_end, const Action& action) {
  while (!cursor.at_end()) {
    const std::span<const Entry> entries = cursor.entries();
    const Entry* ahead = cursor.ahead();
    for (const Entry& entry : entries) {
      if (entry.job >= job_end) return cursor.advance_within_chunk(&entry - entries.data());
      __builtin_prefetch(ahead++);
      action(entry);
    }
    cursor.leave_chunk();
  }
}

void queue_quads(Bins::Cursor& cursor, uint32_t job_end, const Rectangle& band, QuadQueue& queue) {
  const std::byte* const records = cursor.records();
  if (band.bottom - band.top == tile_size)
    return for_each_entry(cursor, job_end, [&](const Entry& entry) { queue_entry(entry, records, queue); });
  for_each_entry(cursor, job_end, [&](Entry entry) {
    if (cut_to_rows(entry, band)) queue_entry(entry, records, queue);
  });
}

}  // namespace

extern const Kernels kernels{is_outside, project, write_headers, bin_triangles, cover, queue_quads};

}  // namespace retriever::raster::RETRIEVER_ISA
RETRIEVER_END_ISA
