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
    const uint64_t rows = masks.rows[std::min(bounds.bottom - y, block)] & ~masks.rows[std::max(bounds.top - y, 0)];
    for (int32_t x = left; x < bounds.right; x += block) {
      uint64_t coverage =
          rows & masks.columns[std::min(bounds.right - x, block)] & ~masks.columns[std::max(bounds.left - x, 0)];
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

// For each quad of a block, from the block's start: its place as 16 bits of x and of y, and its index in a tile.
template <bool multisampled>
struct QuadOffsets {
  constexpr QuadOffsets() {
    constexpr uint32_t across = block_size(multisampled) / 2;
    for (uint32_t quad = 0; quad < across * across; ++quad) {
      place[quad] = quad % across * 2 | quad / across * 2 << 16;
      index[quad] = quad % across + quad / across * QuadQueue::quads_across;
    }
  }
  std::array<uint32_t, 16> place{};
  std::array<uint32_t, 16> index{};
};

// Writes each covered quad of the block to next(index), where the index is that of its place in the tile.
template <bool multisampled, class Next>
[[gnu::always_inline]] inline void write_quads(const Block& block, const Quad& model, Next next) {
  static constexpr QuadOffsets<multisampled> offsets;
  constexpr unsigned quad_bits = multisampled ? 16 : 4;
  constexpr uint64_t top_bits = multisampled ? 0x8000800080008000 : 0x8888888888888888;
  const uint64_t coverage = block.coverage;
  const uint64_t origin = block.x | uint32_t{block.y} << 16 | uint64_t{model.front_facing} << 48;
  const uint32_t first_index = block.x / 2 + block.y / 2 * QuadQueue::quads_across;
  const auto records = model.records;
  // The sum carries into the top bit of each quad that has any other bit.
  for (uint64_t left = (((coverage & ~top_bits) + ~top_bits) | coverage) & top_bits; left != 0; left &= left - 1) {
    const size_t quad = static_cast<size_t>(std::countr_zero(left)) / quad_bits;
    Quad& queued = next((first_index + offsets.index[quad]) % (QuadQueue::quads_across * QuadQueue::quads_across));
    queued.records = records;
    store(&queued.x, origin + offsets.place[quad] + ((coverage >> quad * quad_bits & ((1U << quad_bits) - 1)) << 32));
  }
}

template <bool multisampled>
[[gnu::always_inline]] inline void queue_block(const Block& block, const Quad& model, QuadQueue& queue,
                                               QuadQueue::Sink& sink) {
  // A block has one quad at each place, so it adds at most five vectors.
  if (queue.end - queue.first + 5 > QuadQueue::capacity) queue.flush(sink);
  uint32_t with_room = queue.first_with_room;
  uint32_t end = queue.end;
  write_quads<multisampled>(block, model, [&](uint32_t index) -> Quad& {
    // No vector is fuller than the one before it, so only the first with room can become full.
    const uint32_t vector = std::max(with_room, queue.earliest[index]);
    queue.earliest[index] = vector + 1;
    end = std::max(end, vector + 1);
    const uint32_t count = queue.counts[vector % QuadQueue::capacity]++;
    with_room += (count + 1) / 4;
    return queue.vectors[vector % QuadQueue::capacity][count ^ 3];
  });
  queue.first_with_room = with_room;
  queue.end = end;
}

// The quads of one triangle never overlap, so many of them go quicker on their own, one after another.
template <bool multisampled>
void shade_blocks(std::span<const Block> blocks, const Quad& model, QuadQueue& queue, QuadQueue::Sink& sink) {
  queue.flush(sink);
  for (auto block = blocks.begin(); block != blocks.end();) {
    uint32_t count = 0;
    for (Quad* const quads = queue.vectors[0].data(); block != blocks.end() && count + 16 <= QuadQueue::capacity * 4;
         ++block) {
      write_quads<multisampled>(*block, model, [&](uint32_t) -> Quad& { return quads[count++ ^ 3]; });
    }
    queue.first_with_room += count / 4;
    queue.end += (count + 3) / 4;
    if (count % 4 != 0) queue.counts[count / 4] = count % 4;
    queue.flush(sink);
  }
}

Quad model_of(const Entry& entry, const std::byte* records) {
  return {.records = {records + entry.records[0], records + entry.records[1], records + entry.records[2]},
          .front_facing = entry.front_facing};
}

Point place_of(const std::byte* record) {
  const auto header = load<VertexHeader>(record);
  return {static_cast<int32_t>(header.x * subpixels), static_cast<int32_t>(header.y * subpixels)};
}

template <bool multisampled>
[[gnu::noinline]] void queue_triangle(const Entry& entry, const std::byte* records, QuadQueue& queue,
                                      QuadQueue::Sink& sink) {
  const Quad model = model_of(entry, records);
  std::array<Point, 3> corners{place_of(model.records[0]), place_of(model.records[1]), place_of(model.records[2])};
  if (cross(corners[0], corners[1], corners[2]) < 0) std::swap(corners[1], corners[2]);
  std::array<Block, max_tile_blocks> blocks;
  size_t count = cover_polygon<multisampled>(corners, entry.bounds(), blocks.data());
  if (count > 2) count = sink.filter(entry, model, {blocks.data(), count});
  if (count >= 12) return shade_blocks<multisampled>({blocks.data(), count}, model, queue, sink);
  for (size_t n = 0; n < count; ++n) queue_block<multisampled>(blocks[n], model, queue, sink);
}

void queue_quads(std::span<const Entry> entries, const std::byte* records, QuadQueue& queue, QuadQueue::Sink& sink) {
  for (const Entry& entry : entries) {
    if (entry.draw != queue.draw) {
      queue.flush(sink);
      queue.draw = entry.draw;
    }
    const Quad model = model_of(entry, records);
    for (const std::byte* record : model.records) {
      __builtin_prefetch(record);
      __builtin_prefetch(record + entry.prefetch_offset);
    }
    if (entry.is_whole_triangle) {
      (entry.multisampled ? queue_triangle<true> : queue_triangle<false>)(entry, records, queue, sink);
    } else if (entry.multisampled) {
      queue_block<true>({entry.coverage, entry.x, entry.y}, model, queue, sink);
    } else {
      queue_block<false>({entry.coverage, entry.x, entry.y}, model, queue, sink);
    }
  }
}

}  // namespace

extern const Kernels kernels{is_outside, project, bin_triangles, cover, queue_quads};

}  // namespace retriever::raster::RETRIEVER_ISA
RETRIEVER_END_ISA
