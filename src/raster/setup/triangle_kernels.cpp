// Sets up a vector of triangles at once. Those that fit in 8x8 pixels get their coverage here, one triangle to a lane.
#include <bit>

#include "raster/simd.hpp"

RETRIEVER_BEGIN_ISA
namespace retriever::raster::RETRIEVER_ISA {
namespace {

using Shorts = uint16_t __attribute__((vector_size(width * 4)));
using Longs = uint64_t __attribute__((vector_size(width * 4)));
using HalfEntry = uint32_t __attribute__((vector_size(sizeof(Entry) / 2)));
using FourShorts = uint16_t __attribute__((vector_size(8)));

// Up to this extent in subpixels, a triangle's area fits in 32 bits.
constexpr int32_t max_compact_extent = 24000;

struct Corners {
  Ints x[3];
  Ints y[3];
};

struct Bounds {
  Ints left, top, right, bottom;
};

Shorts pair(Words low, Words high) { return reinterpret_cast<Shorts>((low & 0xFFFF) | high << 16); }

// The edge functions over 8x8 pixels that hold the whole triangle. There they fit in 16 bits, once they are divided by
// `subpixels`, so a lane has two pixels side by side. They are negated: all three are negative inside.
class BlockEdges {
 public:
  // Lanes without such a triangle wrap, and mean nothing.
  BlockEdges(const Corners& corners, Ints counter_clockwise, Ints block_x, Ints block_y) {
    const auto words = [](Ints ints) { return reinterpret_cast<Words>(ints); };
    for (unsigned n = 0; n < 3; ++n) {
      const unsigned next = (n + 1) % 3;
      // counter_clockwise is 0 or all ones, and with all ones the xor and the subtraction negate.
      const Ints a = ((corners.y[next] - corners.y[n]) ^ counter_clockwise) - counter_clockwise;
      const Ints b = ((corners.x[n] - corners.x[next]) ^ counter_clockwise) - counter_clockwise;
      // A top or a left edge is included: a < 0, or a == 0 and b < 0. The shift gives -1 for a negative b, and else 0.
      const Ints included = a + a + (b >> 31) < 0;
      a_[n] = words(a);
      b_[n] = words(b);
      start_[n] = a_[n] * words(block_x * subpixels + subpixels / 2 - corners.x[n]) +
                  b_[n] * words(block_y * subpixels + subpixels / 2 - corners.y[n]) + words(included);
    }
  }

  // Adds the first `size` by `size` quads to the two halves of each block's coverage.
  template <uint32_t samples, unsigned size>
  [[gnu::always_inline]] void cover(const SamplePattern& pattern, Words (*halves)[2]) const {
    for (unsigned sample = 0; sample < samples; ++sample)
      cover_sample<samples, size>(sample, samples == 1 ? pixel_centre : pattern.positions[sample], halves);
  }

 private:
  // `quads` has four bits for each quad of a row, and they go to as many blocks as the row crosses.
  template <uint32_t samples, unsigned size>
  [[gnu::always_inline]] static void add_row(Words quads, unsigned row, unsigned sample, Words (*halves)[2]) {
    constexpr unsigned across = block_width(samples) / 2;
    constexpr unsigned down = block_height(samples) / 2;
    if (samples == 1) {
      halves[0][row / 2] |= quads << row % 2 * 16;
      return;
    }
#pragma GCC unroll 4
    for (unsigned column = 0; column < size; ++column) {
      const unsigned bit = (row % down * across + column % across) * 4 * samples;
      halves[row / down * (4 / across) + column / across][bit / 32] |= (quads >> column * 4 & 15)
                                                                       << (bit % 32 + sample * 4);
    }
  }

  template <uint32_t samples, unsigned size>
  [[gnu::always_inline]] void cover_sample(unsigned sample, Point offset, Words (*halves)[2]) const {
    Shorts row_start[3];
    Shorts across[3];
    Shorts down[3];
    for (unsigned n = 0; n < 3; ++n) {
      const Words first =
          (start_[n] + a_[n] * (offset.x - pixel_centre.x) + b_[n] * (offset.y - pixel_centre.y)) >> subpixel_bits;
      row_start[n] = pair(first, first + a_[n]);
      across[n] = pair(a_[n], a_[n]) * 2;
      down[n] = pair(b_[n], b_[n]);
    }
#pragma GCC unroll 4
    for (unsigned row = 0; row < size; ++row) {
      Shorts value[3] = {row_start[0], row_start[1], row_start[2]};
      // Signs enter at the top, two bits apart: the left pixels in the low half, and the right ones in the high half.
      Shorts signs{};
#pragma GCC unroll 4
      for (unsigned column = 0; column < size; ++column) {
        signs = signs >> 2 | (value[0] & value[1] & value[2] & 0x8000);
        signs = signs >> 2 | ((value[0] + down[0]) & (value[1] + down[1]) & (value[2] + down[2]) & 0x8000);
        for (unsigned n = 0; n < 3; ++n) value[n] += across[n];
      }
      const auto both = reinterpret_cast<Words>(signs);
      add_row<samples, size>(((both & 0xFFFF) >> 1 | both >> 16) >> (16 - 4 * size), row, sample, halves);
      for (unsigned n = 0; n < 3; ++n) row_start[n] += down[n] * 2;
    }
  }

  Words a_[3];
  Words b_[3];
  Words start_[3];  // At the centre of the block's first pixel.
};

template <uint32_t samples, bool has_several_viewports>
class TriangleBinner {
 public:
  TriangleBinner(const Geometry& geometry, const Batch& batch, const Point* places, Bins& bins,
                 FunctionRef<void(const Primitive&)> clip)
      : geometry_(geometry), batch_(batch), places_(places), bins_(bins), clip_(clip) {}

  void run() {
    // A primitive is loaded as four slots, so even a full last vector is copied to where there is room after it.
    std::array<Primitive, width + 1> last{};
    // The next batch's records, which another core may have read last.
    const std::byte* ahead = bins_.records.end();
    const std::byte* const ahead_end = ahead + size_t{batch_.vertex_count} * record_bytes_;
    for (std::span<const Primitive> rest = batch_.primitives; !rest.empty();) {
      const size_t count = std::min<size_t>(rest.size(), width);
      const bool is_last = count == rest.size();
      if (is_last) std::ranges::copy(rest, last.begin());
      bin_vector(is_last ? last.data() : rest.data(), (1U << count) - 1);
      rest = rest.subspan(count);
      for (unsigned n = 0; n < width && ahead < ahead_end; ++n, ahead += cache_line_bytes) prefetch_for_writing(ahead);
    }
  }

 private:
  // A small triangle fits in 8x8 pixels, which are a block for each sample.
  static constexpr int32_t small_size = 8;
  static constexpr unsigned blocks_across = small_size / block_width(samples);

  // One block of each lane's small triangle.
  struct Blocks {
    HalfEntry second_halves[width];
    Ints tiles;
    uint32_t covering = 0;
    uint32_t split = 0;  // The lanes whose block reaches into another tile.
  };
  using Parts = std::array<Blocks, samples>;

  [[gnu::always_inline]] Corners load_corners(const Primitive* primitives) const {
    Corners corners;
#pragma GCC unroll 3
    for (unsigned corner = 0; corner < 3; ++corner) {
      Longs points[2];
#pragma GCC unroll 16
      for (unsigned lane = 0; lane < width; ++lane) {
        points[lane / 2 % 2][lane / 4 * 2 + lane % 2] = load<uint64_t>(places_ + primitives[lane][corner]);
      }
      corners.x[corner] =
          shuffle<AlternateFours<0>>(reinterpret_cast<Ints>(points[0]), reinterpret_cast<Ints>(points[1]));
      corners.y[corner] =
          shuffle<AlternateFours<1>>(reinterpret_cast<Ints>(points[0]), reinterpret_cast<Ints>(points[1]));
    }
    return corners;
  }

  const Viewport& viewport_of(const Primitive& primitive) const {
    return geometry_.viewports[has_several_viewports ? batch_.viewports[primitive[0]] : batch_.viewport];
  }

  [[gnu::always_inline]] Ints mixes_viewports(const Primitive* primitives) const {
    Ints mixed{};
    for (unsigned lane = 0; has_several_viewports && lane < width; ++lane) {
      const auto index = [&](unsigned corner) { return batch_.viewports[primitives[lane][corner]]; };
      mixed[lane] = (index(0) ^ index(1)) | (index(0) ^ index(2));
    }
    return mixed != 0;
  }

  [[gnu::always_inline]] Bounds scissors_of(const Primitive* primitives) const {
    Bounds bounds{splat(scissor_.left), splat(scissor_.top), splat(scissor_.right), splat(scissor_.bottom)};
    for (unsigned lane = 0; has_several_viewports && lane < width; ++lane) {
      const Rectangle& own = viewport_of(primitives[lane]).scissor;
      bounds.left[lane] = own.left;
      bounds.top[lane] = own.top;
      bounds.right[lane] = own.right;
      bounds.bottom[lane] = own.bottom;
    }
    return bounds;
  }

  [[gnu::always_inline]] void bin_vector(const Primitive* primitives, uint32_t real_lanes) {
    Corners corners = load_corners(primitives);
    const Ints lowest_x = min(min(corners.x[0], corners.x[1]), corners.x[2]);
    const Ints unplaced = (lowest_x == needs_clipping) | mixes_viewports(primitives);
    uint32_t to_clip = sign_bits(unplaced) & real_lanes;
    if (to_clip != 0) {
      const auto planes = [&](unsigned n) { return corners.y[n] & (corners.x[n] == needs_clipping); };
      to_clip &= sign_bits((planes(0) & planes(1) & planes(2)) == 0);
    }
    for (Ints& x : corners.x) x &= ~unplaced;
    const Bounds extent{lowest_x & ~unplaced, min(min(corners.y[0], corners.y[1]), corners.y[2]),
                        max(max(corners.x[0], corners.x[1]), corners.x[2]),
                        max(max(corners.y[0], corners.y[1]), corners.y[2])};
    const Bounds pixels = pixels_of(extent);
    const Bounds scissor = scissors_of(primitives);
    const Bounds scissored{max(pixels.left, scissor.left), max(pixels.top, scissor.top),
                           min(pixels.right, scissor.right), min(pixels.bottom, scissor.bottom)};
    const Ints visible = (scissored.left < scissored.right) & (scissored.top < scissored.bottom) & ~unplaced;
    if ((sign_bits(visible) | to_clip) == 0) return;
    const Ints compact = max(extent.right - extent.left, extent.bottom - extent.top) < max_compact_extent;
    const auto from_first = [](const Ints* axis, unsigned n) { return reinterpret_cast<Words>(axis[n] - axis[0]); };
    const auto area = reinterpret_cast<Ints>(from_first(corners.x, 1) * from_first(corners.y, 2) -
                                             from_first(corners.y, 1) * from_first(corners.x, 2));
    const Ints kept = visible & (((area > 0) & keep_clockwise_) | ((area < 0) & keep_counter_clockwise_) | ~compact);
    const Ints size = max(pixels.right - (pixels.left & -2), pixels.bottom - (pixels.top & -2));
    const Ints uncut = ((pixels.left ^ scissored.left) | (pixels.top ^ scissored.top) |
                        (pixels.right ^ scissored.right) | (pixels.bottom ^ scissored.bottom)) == 0;
    const Ints small = kept & uncut & (size <= small_size);

    const uint32_t whole = sign_bits(kept & ~small) & real_lanes;
    Parts parts;
    if (sign_bits(small) != 0) cover_small(corners, pixels, size & small, area < 0, parts);
    add_in_order(primitives, parts, whole, to_clip);
  }

  [[gnu::always_inline]] void add_in_order(const Primitive* primitives, const Parts& parts, uint32_t whole,
                                           uint32_t to_clip) {
    uint32_t unusual = parts[0].split | whole | to_clip;
    for (size_t n = 1; n < parts.size(); ++n) unusual |= parts[n].covering;
    for (uint32_t lanes = parts[0].covering | unusual; lanes != 0; lanes &= lanes - 1) {
      const int lane = std::countr_zero(lanes);
      if ((unusual >> lane & 1) == 0) [[likely]] {
        add_small(parts[0], lane, primitives);
      } else if (to_clip >> lane & 1) {
        clip_(primitives[lane]);
      } else if (whole >> lane & 1) {
        add_whole(primitives[lane]);
      } else {
        uint32_t covering = 0;
        for (size_t n = 0; n < parts.size(); ++n) covering |= (parts[n].covering >> lane & 1) << n;
        for (; covering != 0; covering &= covering - 1) {
          const Blocks& blocks = parts[std::countr_zero(covering)];
          blocks.split >> lane & 1 ? add_split(blocks, lane, primitives) : add_small(blocks, lane, primitives);
        }
      }
    }
  }

  Bounds pixels_of(const Bounds& extent) const {
    const int32_t up = subpixels - 1 - (samples == 1 ? pixel_centre.x : geometry_.samples.last_offset);
    const int32_t past = subpixels - (samples == 1 ? pixel_centre.x : geometry_.samples.first_offset);
    return {(extent.left + up) >> subpixel_bits, (extent.top + up) >> subpixel_bits,
            (extent.right + past) >> subpixel_bits, (extent.bottom + past) >> subpixel_bits};
  }

  // Lanes without a small triangle have size 0.
  [[gnu::always_inline]] void cover_small(const Corners& corners, const Bounds& pixels, Ints size,
                                          Ints counter_clockwise, Parts& parts) const {
    const Ints left = pixels.left & -2;
    const Ints top = pixels.top & -2;
    const BlockEdges edges(corners, counter_clockwise, left, top);
    Words halves[samples][2] = {};
    const bool is_tiny = sign_bits(4 - size) == 0;
    if (is_tiny) {
      edges.cover<samples, 2>(geometry_.samples, halves);
    } else if (sign_bits(6 - size) == 0) {
      edges.cover<samples, 3>(geometry_.samples, halves);
    } else {
      edges.cover<samples, 4>(geometry_.samples, halves);
    }

    static_assert(offsetof(Entry, coverage) == 16 && offsetof(Entry, job) == 28 && offsetof(Entry, front_facing) == 30);
    const auto tags = reinterpret_cast<Words>(((counter_clockwise ^ clockwise_is_front_) & 1 << 16) | bins_.job);
    for (size_t n = 0; n < parts.size(); ++n) {
      const auto right = static_cast<int32_t>(n % blocks_across * block_width(samples));
      const auto down = static_cast<int32_t>(n / blocks_across * block_height(samples));
      if (is_tiny && std::max(right, down) >= 4) continue;
      const Ints x = left + right;
      const Ints y = top + down;
      Blocks& blocks = parts[n];
      blocks.covering = sign_bits((reinterpret_cast<Ints>(halves[n][0] | halves[n][1]) != 0) & (size != 0));
      blocks.split = sign_bits(((x ^ (pixels.right - 1)) | (y ^ (pixels.bottom - 1))) >= tile_size) & blocks.covering;
      blocks.tiles =
          (y >> tile_shift) * bins_.grid.across + (x >> tile_shift) + static_cast<int32_t>(bins_.grid.tile_at(0, 0));
      bins_.quad_estimate += std::popcount(blocks.covering) * 2;
      const Words places = reinterpret_cast<Words>(x) | reinterpret_cast<Words>(y) << 16;
      store_transposed(blocks.second_halves, sizeof(HalfEntry), halves[n][0], halves[n][1], places, tags);
    }
  }

  void write_small(const Blocks& blocks, int lane, const Primitive* primitives, Entry& entry) const {
    store(&entry,
          __builtin_convertvector(load<FourShorts>(primitives + lane), HalfEntry) * record_steps_ + first_half_);
    store(&entry.coverage, blocks.second_halves[lane]);
  }

  [[gnu::always_inline]] void add_small(const Blocks& blocks, int lane, const Primitive* primitives) {
    write_small(blocks, lane, primitives, bins_.add_entry(blocks.tiles[lane]));
  }

  // Gives each tile its share of a block.
  void add_split(const Blocks& blocks, int lane, const Primitive* primitives) {
    Entry entry;
    write_small(blocks, lane, primitives, entry);
    const BlockMasks& masks = block_masks(samples);
    const uint64_t left = masks.columns[std::min(tile_size - entry.x % tile_size, small_size)];
    const uint64_t top = masks.rows[std::min(tile_size - entry.y % tile_size, small_size)];
    std::array<uint64_t, 4> parts{left & top, ~left & top, left & ~top, ~left & ~top};
    uint32_t covering = 0;
    for (unsigned part = 0; part < 4; ++part) covering |= ((parts[part] &= entry.coverage) != 0 ? 1U : 0U) << part;
    for (; covering != 0; covering &= covering - 1) {
      const int part = std::countr_zero(covering);
      Entry& added = bins_.add_entry(blocks.tiles[lane] + part % 2 + part / 2 * bins_.grid.across);
      write_small(blocks, lane, primitives, added);
      added.coverage = parts[part];
    }
  }

  void add_whole(const Primitive& primitive) {
    const auto record = [&](unsigned corner) { return batch_.first_record + primitive[corner] * record_bytes_; };
    bin_whole_triangle(geometry_, viewport_of(primitive),
                       {places_[primitive[0]], places_[primitive[1]], places_[primitive[2]]},
                       {.records = {record(0), record(1), record(2)}, .draw = batch_.draw}, bins_);
  }

  // That of an entry whose three slots are 0.
  HalfEntry make_first_half() const {
    const bool lies_in_one_line = cache_line_bytes % record_bytes_ == 0;
    const Entry entry{.records = {batch_.first_record, batch_.first_record, batch_.first_record},
                      .draw = batch_.draw,
                      .samples = samples,
                      .prefetch_offset = static_cast<uint8_t>(
                          lies_in_one_line ? 0 : std::min<size_t>(record_bytes_ - 1, cache_line_bytes))};
    return load<HalfEntry>(&entry);
  }

  const Geometry& geometry_;
  const Batch& batch_;
  const Point* const places_;
  Bins& bins_;
  const FunctionRef<void(const Primitive&)> clip_;
  const Rectangle scissor_ = geometry_.viewports[batch_.viewport].scissor;
  const uint32_t record_bytes_ = geometry_.linkage.record_bytes();
  const HalfEntry record_steps_{record_bytes_, record_bytes_, record_bytes_, 0};
  const HalfEntry first_half_ = make_first_half();
  const int32_t keep_clockwise_ = is_culled(geometry_.state, true) ? 0 : -1;
  const int32_t keep_counter_clockwise_ = is_culled(geometry_.state, false) ? 0 : -1;
  const int32_t clockwise_is_front_ = faces_front(geometry_.state, true) ? -1 : 0;
};

}  // namespace

void bin_triangles(const Geometry& geometry, const Batch& batch, const Point* places, Bins& bins,
                   FunctionRef<void(const Primitive&)> clip) {
  with_sample_count(geometry.samples.count, [&]<uint32_t samples>() {
    if (batch.viewports) return TriangleBinner<samples, true>(geometry, batch, places, bins, clip).run();
    TriangleBinner<samples, false>(geometry, batch, places, bins, clip).run();
  });
}

}  // namespace retriever::raster::RETRIEVER_ISA
RETRIEVER_END_ISA
