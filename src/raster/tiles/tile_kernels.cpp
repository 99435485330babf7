// Within one tile: the coverage of a polygon, one sample to a lane, and the way from entries to queued quads.
#include <bit>

#include "raster/simd.hpp"

RETRIEVER_BEGIN_ISA
namespace retriever::raster::RETRIEVER_ISA {
namespace {

// Sixteen bits of a block are a row of four quads, or the four samples of one.
constexpr unsigned vectors_per_part = 16 / width;

template <bool multisampled>
struct PartLayout {
  constexpr PartLayout() {
    for (int32_t bit = 0; bit < 16; ++bit) {
      x[bit] = (multisampled ? 0 : bit / 4 * 2) + bit % 2;
      y[bit] = bit / 2 % 2;
    }
  }
  std::array<int32_t, 16> x{};
  std::array<int32_t, 16> y{};
};

// An edge that passes through the bounds. Its values wrap in 32 bits, and are right for all pixels inside them.
template <bool multisampled>
struct CrossingEdge {
  void set(const Edge& edge, int32_t x, int32_t y) {
    static constexpr PartLayout<multisampled> layout;
    a = static_cast<uint32_t>(edge.a);
    b = static_cast<uint32_t>(edge.b);
    std::array<uint32_t, 16> starts;
    for (size_t sample = 0; multisampled && sample < 4; ++sample) {
      std::fill_n(&starts[sample * 4], 4, static_cast<uint32_t>(edge.at(x, y, sample_positions[sample])));
    }
    const auto centre = static_cast<uint32_t>(edge.at(x, y, pixel_centre));
    for (size_t n = 0; n < vectors_per_part; ++n) {
      const Words start = multisampled ? load<Words>(&starts[n * width]) : Words{} + centre;
      first_part[n] = start + load<Words>(&layout.x[n * width]) * a + load<Words>(&layout.y[n * width]) * b;
    }
  }

  Words first_part[vectors_per_part];
  uint32_t a;
  uint32_t b;
};

// The block's place counts from that of the edges.
template <bool multisampled>
uint64_t cover_block(std::span<const CrossingEdge<multisampled>> edges, uint32_t x, uint32_t y) {
  Words outside[4][vectors_per_part] = {};
  for (const auto& edge : edges) {
    const uint32_t start = edge.a * x + edge.b * y;
    for (uint32_t part = 0; part < 4; ++part) {
      const uint32_t step = multisampled ? part % 2 * 2 * edge.a + part / 2 * 2 * edge.b : part * 2 * edge.b;
      for (unsigned n = 0; n < vectors_per_part; ++n) outside[part][n] |= edge.first_part[n] + (start + step);
    }
  }
  uint64_t bits = 0;
  for (unsigned n = 0; n < 4 * vectors_per_part; ++n) {
    bits |= uint64_t{sign_bits(reinterpret_cast<Ints>(outside[n / vectors_per_part][n % vectors_per_part]))}
            << n * width;
  }
  return ~bits;
}

template <bool multisampled>
uint32_t cover_polygon(std::span<const Point> polygon, const Rectangle& bounds, Block* blocks) {
  constexpr int32_t block = block_size(multisampled);
  const int32_t left = bounds.left & -2;
  const int32_t top = bounds.top & -2;
  std::array<CrossingEdge<multisampled>, 4> edges;
  size_t edge_count = 0;
  for (size_t n = 0; n < polygon.size(); ++n) {
    const Edge edge(polygon[n], polygon[n + 1 == polygon.size() ? 0 : n + 1]);
    if (edge.lowest(bounds) >= 0) continue;
    if (edge.highest(bounds) < 0) return 0;
    edges[edge_count++].set(edge, left, top);
  }

  const BlockMasks& masks = block_masks[multisampled];
  Block* next = blocks;
  for (int32_t y = top; y < bounds.bottom; y += block) {
    for (int32_t x = left; x < bounds.right; x += block) {
      uint64_t coverage = masks.within(bounds, x, y);
      if (edge_count != 0) coverage &= cover_block<multisampled>({edges.data(), edge_count}, x - left, y - top);
      *next = {coverage, static_cast<uint16_t>(x), static_cast<uint16_t>(y)};
      next += coverage != 0 ? 1 : 0;
    }
  }
  return static_cast<uint32_t>(next - blocks);
}

uint32_t cover(std::span<const Point> polygon, const Rectangle& bounds, bool multisampled, Block* blocks) {
  return multisampled ? cover_polygon<true>(polygon, bounds, blocks) : cover_polygon<false>(polygon, bounds, blocks);
}

using Eight = uint32_t __attribute__((vector_size(32)));
using EightBytes = uint8_t __attribute__((vector_size(8)));

// A bit for each quad that has coverage, in the low byte of each half of the block. The bits are in no useful order.
template <bool multisampled>
constexpr uint64_t covered_quads(uint64_t coverage) {
  constexpr uint64_t top_bits = multisampled ? 0x8000800080008000 : 0x8888888888888888;
  // The sum carries into the top bit of each quad that has any other bit.
  const uint64_t tops = ((((coverage & ~top_bits) + ~top_bits) | coverage) & top_bits) >> 3;
  const uint64_t folded = (tops | tops >> 14) & 0x0000555500005555;
  return folded | folded >> 7;
}

// For each byte of covered_quads, those quads in order: their places in the half block, and where their bits start.
template <bool multisampled>
struct QuadLists {
  static constexpr uint32_t quad_bits = multisampled ? 16 : 4;
  static constexpr uint32_t across = block_size(multisampled) / 2;

  constexpr QuadLists() {
    for (uint32_t set = 0; set < 1U << 32 / quad_bits; ++set) {
      uint64_t coverage = 0;
      for (uint32_t quad = 0; quad < 8; ++quad) coverage |= uint64_t{set >> quad & 1} << quad * quad_bits % 32;
      const uint8_t key = covered_quads<multisampled>(coverage);
      for (uint32_t left = set, n = 0; left != 0; left &= left - 1, ++n) {
        const uint32_t quad = std::countr_zero(left);
        places[key][n] = quad % across * 2 | quad / across * 2 << 16;
        shifts[key][n] = quad * quad_bits;
      }
    }
  }
  alignas(64) std::array<std::array<uint32_t, 8>, 256> places{};
  std::array<std::array<uint8_t, 8>, 256> shifts{};
};

// No branch depends on the coverage: each half writes eight quads, and the count moves past the real ones.
template <bool multisampled>
[[gnu::always_inline]] inline void append_quads(const Block& block, uint32_t source_offset, QuadQueue& queue) {
  static constexpr QuadLists<multisampled> lists;
  const uint64_t keys = covered_quads<multisampled>(block.coverage);
  const uint32_t origin = block.x | uint32_t{block.y} << 16;
  size_t count = queue.count;
  for (unsigned half = 0; half < 2; ++half) {
    const uint8_t key = keys >> half * 32;
    const Eight shifts = __builtin_convertvector(load<EightBytes>(&lists.shifts[key]), Eight);
    const Eight coverage = (Eight{} + static_cast<uint32_t>(block.coverage >> half * 32)) >> shifts;
    store(&queue.places[count], load<Eight>(&lists.places[key]) + origin + (half * block_size(multisampled) / 2 << 16));
    store(&queue.tags[count], (coverage & ((1U << lists.quad_bits) - 1)) | source_offset << 16);
    count += std::popcount(key);
  }
  queue.count = count;
}

#ifdef RETRIEVER_HAS_AVX512
// A lane for each of the sixteen quads.
template <>
[[gnu::always_inline]] inline void append_quads<false>(const Block& block, uint32_t source_offset, QuadQueue& queue) {
  constexpr Words quads{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
  const Words low = Words{} + static_cast<uint32_t>(block.coverage);
  const Words high = Words{} + static_cast<uint32_t>(block.coverage >> 32);
  const Words coverage = (quads < 8 ? low : high) >> quads % 8 * 4 & 15;
  const uint32_t covered = sign_bits(coverage != 0);
  const Words places = (quads % 4 * 2 | quads / 4 * 2 << 16) + (block.x | uint32_t{block.y} << 16);
  const uint32_t count = queue.count;
  store(&queue.places[count], compress(places, covered));
  store(&queue.tags[count], compress(coverage | source_offset << 16, covered));
  queue.count = count + std::popcount(covered);
}
#endif

template <bool multisampled>
[[gnu::always_inline]] inline void queue_block(const Block& block, uint32_t source_offset, QuadQueue& queue,
                                               QuadQueue::Sink& sink) {
  append_quads<multisampled>(block, source_offset, queue);
  if (queue.keeps_blocks_apart) queue.pad();
  if (queue.count >= QuadQueue::batch_quads + QuadQueue::waiting_quads) queue.advance(sink);
}

// Returns its offset.
uint32_t add_source(const QuadSource& source, QuadQueue& queue, const QuadQueue::Sink& sink) {
  if (source.draw != queue.draw) {
    queue.pad();
    queue.draw = source.draw;
    queue.keeps_blocks_apart = sink.sees_subgroup(source.draw);
  }
  const uint32_t index = queue.source_count++ % QuadQueue::capacity;
  queue.sources[index] = source;
  return index * sizeof(QuadSource);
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

template <bool multisampled>
[[gnu::noinline]] void queue_triangle(const Entry& entry, const std::byte* records, QuadQueue& queue,
                                      QuadQueue::Sink& sink) {
  const QuadSource source = source_of(entry, records);
  std::array<Point, 3> corners{place_of(source.records[0]), place_of(source.records[1]), place_of(source.records[2])};
  if (cross(corners[0], corners[1], corners[2]) < 0) std::swap(corners[1], corners[2]);
  std::array<Block, max_tile_blocks> blocks;
  size_t count = cover_polygon<multisampled>(corners, entry.bounds(), blocks.data());
  if (count > 2) {
    // An earlier draw's quads may yet make the stored depth less hiding. Those of this one never do.
    if (queue.count != 0 && queue.source_of(0).draw != entry.draw) queue.flush(sink);
    count = sink.filter(entry, source, {blocks.data(), count});
  }
  if (count == 0) return;
  const uint32_t offset = add_source(source, queue, sink);
  for (size_t n = 0; n < count; ++n) queue_block<multisampled>(blocks[n], offset, queue, sink);
}

[[gnu::always_inline]] inline void queue_entry(const Entry& entry, const std::byte* records, QuadQueue& queue,
                                               QuadQueue::Sink& sink) {
  if (entry.is_whole_triangle) {
    return (entry.multisampled ? queue_triangle<true> : queue_triangle<false>)(entry, records, queue, sink);
  }
  const QuadSource source = source_of(entry, records);
  for (const std::byte* record : source.records) __builtin_prefetch(record);
  if (entry.prefetch_offset != 0) {
    for (const std::byte* record : source.records) __builtin_prefetch(record + entry.prefetch_offset);
  }
  const Block block{entry.coverage, entry.x, entry.y};
  const uint32_t offset = add_source(source, queue, sink);
  entry.multisampled ? queue_block<true>(block, offset, queue, sink) : queue_block<false>(block, offset, queue, sink);
}

// False if nothing is left.
bool cut_to_rows(Entry& entry, const Rectangle& band) {
  if (entry.is_whole_triangle) {
    entry.y = std::max<int32_t>(entry.y, band.top);
    entry.limit[1] = std::min<int32_t>(entry.limit[1], band.bottom);
    return entry.y < entry.limit[1];
  }
  if (entry.y >= band.bottom || entry.y + block_size(entry.multisampled) <= band.top) return false;
  entry.coverage &= block_masks[entry.multisampled].within(band, entry.x, entry.y);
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

void queue_quads(Bins::Cursor& cursor, uint32_t job_end, const Rectangle& band, QuadQueue& queue,
                 QuadQueue::Sink& sink) {
  const std::byte* const records = cursor.records();
  if (band.bottom - band.top == tile_size)
    return for_each_entry(cursor, job_end, [&](const Entry& entry) { queue_entry(entry, records, queue, sink); });
  for_each_entry(cursor, job_end, [&](Entry entry) {
    if (cut_to_rows(entry, band)) queue_entry(entry, records, queue, sink);
  });
}

}  // namespace

extern const Kernels kernels{is_outside, project, write_headers, bin_triangles, cover, queue_quads};

}  // namespace retriever::raster::RETRIEVER_ISA
RETRIEVER_END_ISA
