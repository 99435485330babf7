// Sets up a vector of triangles at once. Those that fit in one block get their coverage here, one triangle to a lane.
#include <bit>

#include "raster/simd.hpp"

RETRIEVER_BEGIN_ISA
namespace retriever::raster::RETRIEVER_ISA {
namespace {

// Up to this extent in subpixels, a triangle's area and its edge functions near it fit in 32 bits.
constexpr int32_t max_compact_extent = 24000;
constexpr uint32_t staged_count = 64;

struct Corners {
  Ints x[3];
  Ints y[3];
};

struct Bounds {
  Ints left, top, right, bottom;
};

struct Edges {
  Ints a[3];
  Ints b[3];
  Ints start[3];  // At the top left corner of the block, not yet divided by `subpixels`.
};

Edges make_edges(const Corners& corners, Ints counter_clockwise, Ints block_x, Ints block_y) {
  Edges edges;
  for (unsigned n = 0; n < 3; ++n) {
    const unsigned next = (n + 1) % 3;
    const Ints a = ((corners.y[n] - corners.y[next]) ^ counter_clockwise) - counter_clockwise;
    const Ints b = ((corners.x[next] - corners.x[n]) ^ counter_clockwise) - counter_clockwise;
    const Ints excluded = (a < 0) | ((a == 0) & (b <= 0));
    edges.a[n] = a;
    edges.b[n] = b;
    edges.start[n] = a * (block_x * subpixels - corners.x[n]) + b * (block_y * subpixels - corners.y[n]) + excluded;
  }
  return edges;
}

// Adds one sample of the first `columns` by `rows` quads to the two halves of the coverage.
template <bool multisampled>
void cover_sample(const Edges& edges, unsigned sample, unsigned columns, unsigned rows, Words* halves) {
  const Point offset = multisampled ? sample_positions[sample] : pixel_centre;
  Ints row_start[3];
  for (unsigned n = 0; n < 3; ++n)
    row_start[n] = (edges.start[n] + edges.a[n] * offset.x + edges.b[n] * offset.y) >> subpixel_bits;
  for (unsigned row = 0; row < rows; ++row) {
    Ints value[3] = {row_start[0], row_start[1], row_start[2]};
    Words bits{};
    for (unsigned column = 0; column < columns; ++column) {
      Ints outside[4] = {};
      for (unsigned n = 0; n < 3; ++n) {
        outside[0] |= value[n];
        outside[2] |= value[n] + edges.b[n];
        value[n] += edges.a[n];
        outside[1] |= value[n];
        outside[3] |= value[n] + edges.b[n];
        value[n] += edges.a[n];
      }
      const Ints quad =
          (outside[0] >> 31) + (outside[1] >> 31) * 2 + ((outside[2] >> 31) + (outside[3] >> 31) * 2) * 4 + 15;
      bits |= reinterpret_cast<Words>(quad) << (multisampled ? column * 16 + sample * 4 : column * 4);
    }
    halves[multisampled ? row : row / 2] |= multisampled ? bits : bits << row % 2 * 16;
    for (unsigned n = 0; n < 3; ++n) row_start[n] += edges.b[n] * 2;
  }
}

template <bool multisampled>
class TriangleBinner {
 public:
  TriangleBinner(const Geometry& geometry, const Batch& batch, const Point* places, Bins& bins,
                 FunctionRef<void(const Primitive&)> clip)
      : geometry_(geometry), batch_(batch), places_(places), bins_(bins), clip_(clip) {}

  void run() {
    // The corners are gathered well before they are loaded as vectors, so that those loads do not wait for the stores.
    alignas(64) Point staged[3][staged_count];
    for (size_t first = 0; first < batch_.primitives.size(); first += staged_count) {
      const Primitive* const primitives = batch_.primitives.data() + first;
      const size_t count = std::min<size_t>(staged_count, batch_.primitives.size() - first);
      const Point* const places = places_;
      for (size_t n = 0; n < count; ++n) {
        for (unsigned corner = 0; corner < 3; ++corner) staged[corner][n] = places[primitives[n][corner]];
      }
      for (size_t n = count; n % width != 0; ++n) staged[0][n] = staged[1][n] = staged[2][n] = {};
      for (size_t n = 0; n < count; n += width) {
        Corners corners;
        for (unsigned corner = 0; corner < 3; ++corner) {
          const Ints low = load<Ints>(&staged[corner][n]);
          const Ints high = load<Ints>(&staged[corner][n + width / 2]);
          corners.x[corner] = shuffle<Alternate<0>>(low, high);
          corners.y[corner] = shuffle<Alternate<1>>(low, high);
        }
        bin_vector(corners, primitives + n);
      }
    }
  }

 private:
  static constexpr int32_t block = block_size(multisampled);

  // What the lanes have worked out for their small triangles.
  struct Blocks {
    Words halves[2];
    Ints places;     // x and y, 16 bits each.
    Ints tags;       // The draw and the tile, likewise.
    Ints kinds;      // The entry's last four bytes.
    uint32_t split;  // The lanes whose block reaches into another tile.
  };

  void bin_vector(Corners corners, const Primitive* primitives) {
    const Ints lowest_x = min(min(corners.x[0], corners.x[1]), corners.x[2]);
    const Ints unplaced = lowest_x == needs_clipping;
    for (Ints& x : corners.x) x &= ~unplaced;
    const Bounds extent{lowest_x & ~unplaced, min(min(corners.y[0], corners.y[1]), corners.y[2]),
                        max(max(corners.x[0], corners.x[1]), corners.x[2]),
                        max(max(corners.y[0], corners.y[1]), corners.y[2])};
    const Bounds pixels = scissored_pixels(extent);
    const Ints visible = (pixels.left < pixels.right) & (pixels.top < pixels.bottom) & ~unplaced;
    const Ints compact = visible & (max(extent.right - extent.left, extent.bottom - extent.top) < max_compact_extent);
    for (unsigned n = 0; n < 3; ++n) {
      corners.x[n] &= compact;
      corners.y[n] &= compact;
    }
    const Ints area = (corners.x[1] - corners.x[0]) * (corners.y[2] - corners.y[0]) -
                      (corners.y[1] - corners.y[0]) * (corners.x[2] - corners.x[0]);
    const Ints kept = ((area > 0) & keep_clockwise_) | ((area < 0) & keep_counter_clockwise_);
    const Ints small = kept & (max(pixels.right - (pixels.left & -2), pixels.bottom - (pixels.top & -2)) <= block);

    const uint32_t to_clip = sign_bits(unplaced);
    const uint32_t whole = sign_bits((visible & ~compact) | (kept & ~small));
    uint32_t covering = sign_bits(small);
    Blocks blocks{};
    if (covering != 0) {
      blocks = cover_small(
          corners, {pixels.left & small, pixels.top & small, pixels.right & small, pixels.bottom & small}, area < 0);
      covering &= sign_bits(reinterpret_cast<Ints>(blocks.halves[0] | blocks.halves[1]) != 0);
      bins_.quad_estimate += std::popcount(covering) * 2;
    }
    if ((to_clip | whole | (covering & blocks.split)) == 0) {
      Entry* next = bins_.entries.room_for(width);
      for (; covering != 0; covering &= covering - 1)
        write_small(blocks, std::countr_zero(covering), primitives, *next++);
      bins_.entries.set_size(next - bins_.entries.data());
      return;
    }
    for (uint32_t lanes = covering | whole | to_clip; lanes != 0; lanes &= lanes - 1) {
      const int lane = std::countr_zero(lanes);
      if (to_clip >> lane & 1) {
        clip_(primitives[lane]);
      } else if (whole >> lane & 1) {
        add_whole(primitives[lane]);
      } else {
        Entry entry;
        write_small(blocks, lane, primitives, entry);
        blocks.split >> lane & 1 ? add_split(entry) : void(*bins_.entries.append(1) = entry);
      }
    }
  }

  Bounds scissored_pixels(const Bounds& extent) const {
    constexpr int32_t up = subpixels - 1 - last_sample_offset(multisampled);
    constexpr int32_t past = subpixels - first_sample_offset(multisampled);
    return {max((extent.left + up) >> subpixel_bits, splat(scissor_.left)),
            max((extent.top + up) >> subpixel_bits, splat(scissor_.top)),
            min((extent.right + past) >> subpixel_bits, splat(scissor_.right)),
            min((extent.bottom + past) >> subpixel_bits, splat(scissor_.bottom))};
  }

  // Lanes without a small triangle have empty bounds at the origin.
  Blocks cover_small(const Corners& corners, const Bounds& pixels, Ints counter_clockwise) const {
    const Ints x = pixels.left & -2;
    const Ints y = pixels.top & -2;
    unsigned columns = 1;
    unsigned rows = 1;
    for (int32_t size = 2; size < block; size += 2) {
      columns += sign_bits(size - (pixels.right - x)) != 0 ? 1 : 0;
      rows += sign_bits(size - (pixels.bottom - y)) != 0 ? 1 : 0;
    }
    const Ints has_block = pixels.right > 0;
    Corners near = corners;
    for (unsigned n = 0; n < 3; ++n) {
      near.x[n] &= has_block;
      near.y[n] &= has_block;
    }
    const Edges edges = make_edges(near, counter_clockwise, x, y);
    Blocks blocks{};
    for (unsigned sample = 0; sample < (multisampled ? 4 : 1); ++sample)
      cover_sample<multisampled>(edges, sample, columns, rows, blocks.halves);

    const Ints at_scissor =
        (x < scissor_.left) | (y < scissor_.top) | (x + block > scissor_.right) | (y + block > scissor_.bottom);
    const Ints crosses_tiles = ((x ^ (pixels.right - 1)) | (y ^ (pixels.bottom - 1))) >= tile_size;
    blocks.split = sign_bits(at_scissor | crosses_tiles);
    blocks.places = x | y << 16;
    const Ints tile = (y >> tile_shift) * static_cast<int32_t>(bins_.grid.across) + (x >> tile_shift);
    blocks.tags = reinterpret_cast<Ints>(reinterpret_cast<Words>(tile) << 16) | batch_.draw;
    blocks.kinds = ((counter_clockwise ^ clockwise_is_front_) & 1 << 16) | (multisampled ? 1 << 8 : 0) |
                   static_cast<int32_t>(std::min(record_bytes_ - 1, 64U) << 24);
    return blocks;
  }

  std::array<uint32_t, 3> records_of(const Primitive& primitive) const {
    return {first_record_ + primitive[0] * record_bytes_, first_record_ + primitive[1] * record_bytes_,
            first_record_ + primitive[2] * record_bytes_};
  }

  void write_small(const Blocks& blocks, int lane, const Primitive* primitives, Entry& entry) const {
    static_assert(sizeof(Entry) == 32 && offsetof(Entry, x) == 20 && offsetof(Entry, front_facing) == 30);
    const auto copy_lane = [&](size_t offset, const void* vector) {
      std::memcpy(reinterpret_cast<std::byte*>(&entry) + offset, static_cast<const int32_t*>(vector) + lane, 4);
    };
    copy_lane(0, &blocks.halves[0]);
    copy_lane(4, &blocks.halves[1]);
    entry.records = records_of(primitives[lane]);
    copy_lane(offsetof(Entry, x), &blocks.places);
    copy_lane(offsetof(Entry, draw), &blocks.tags);
    copy_lane(offsetof(Entry, is_whole_triangle), &blocks.kinds);
  }

  // Cuts a block to the scissor, and gives each tile its share.
  void add_split(Entry entry) {
    const BlockMasks& masks = block_masks[multisampled];
    const auto columns_before = [&](int32_t x) { return masks.columns[std::clamp(x - entry.x, 0, block)]; };
    const auto rows_before = [&](int32_t y) { return masks.rows[std::clamp(y - entry.y, 0, block)]; };
    const uint64_t coverage = entry.coverage & columns_before(scissor_.right) & ~columns_before(scissor_.left) &
                              rows_before(scissor_.bottom) & ~rows_before(scissor_.top);
    const uint64_t left = columns_before((entry.x | (tile_size - 1)) + 1);
    const uint64_t top = rows_before((entry.y | (tile_size - 1)) + 1);
    const uint16_t first_tile = entry.tile;
    Entry* next = bins_.entries.room_for(4);
    for (unsigned part = 0; part < 4; ++part) {
      entry.coverage = coverage & (part % 2 == 0 ? left : ~left) & (part / 2 == 0 ? top : ~top);
      entry.tile = static_cast<uint16_t>(first_tile + part % 2 + part / 2 * bins_.grid.across);
      *next = entry;
      next += entry.coverage != 0 ? 1 : 0;
    }
    bins_.entries.set_size(next - bins_.entries.data());
  }

  void add_whole(const Primitive& primitive) {
    bin_whole_triangle(geometry_, geometry_.viewports[0],
                       {places_[primitive[0]], places_[primitive[1]], places_[primitive[2]]},
                       {.records = records_of(primitive), .draw = batch_.draw}, bins_);
  }

  const Geometry& geometry_;
  const Batch& batch_;
  const Point* const places_;
  Bins& bins_;
  const FunctionRef<void(const Primitive&)> clip_;
  const Rectangle scissor_ = geometry_.viewports[0].polygon_scissor;
  const uint32_t first_record_ = batch_.first_record;
  const uint32_t record_bytes_ = geometry_.linkage.record_bytes();
  const int32_t keep_clockwise_ = is_culled(geometry_.state, true) ? 0 : -1;
  const int32_t keep_counter_clockwise_ = is_culled(geometry_.state, false) ? 0 : -1;
  const int32_t clockwise_is_front_ = faces_front(geometry_.state, true) ? -1 : 0;
};

}  // namespace

void bin_triangles(const Geometry& geometry, const Batch& batch, const Point* places, Bins& bins,
                   FunctionRef<void(const Primitive&)> clip) {
  if (geometry.multisampled) return TriangleBinner<true>(geometry, batch, places, bins, clip).run();
  TriangleBinner<false>(geometry, batch, places, bins, clip).run();
}

}  // namespace retriever::raster::RETRIEVER_ISA
RETRIEVER_END_ISA
