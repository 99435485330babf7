// From clip coordinates to queued quads, at every instruction set, against a model that tests each sample on its own.
#include <catch2/catch_test_macros.hpp>
#include <cstring>
#include <memory>
#include <random>
#include <set>

#include "raster/setup/setup.hpp"

using namespace retriever;
using namespace retriever::raster;

namespace {

constexpr int32_t size = 128;
using Triangle = std::array<Point, 3>;
// For each sample, the triangles that cover it, in order.
using Picture = std::vector<std::vector<uint32_t>>;

bool covers(const Triangle& corners, int64_t x, int64_t y) {
  const auto side = [&](Point a, Point b, int64_t px, int64_t py) {
    return (b.x - a.x) * (py - a.y) - (b.y - a.y) * (px - a.x);
  };
  const int64_t area = side(corners[0], corners[1], corners[2].x, corners[2].y);
  for (size_t n = 0; n < 3; ++n) {
    // The top-left rule is a sample that lies a little to the right, and far less below.
    const Point a = corners[n];
    const Point b = corners[(n + 1) % 3];
    const int64_t exact = side(a, b, x, y);
    const int64_t sign = exact != 0 ? exact : a.y != b.y ? a.y - b.y : b.x - a.x;
    if (area == 0 || (sign > 0) != (area > 0)) return false;
  }
  return true;
}

Picture model(const std::vector<Triangle>& triangles, const Rectangle& scissor, unsigned samples) {
  // The specification's standard locations for 1, 2, 4 and 8 samples.
  constexpr Point sixteenths[] = {{8, 8},  {12, 12}, {4, 4}, {6, 2},  {14, 6}, {2, 10},  {10, 14}, {9, 5},
                                  {7, 11}, {13, 9},  {5, 3}, {3, 13}, {1, 7},  {11, 15}, {15, 1}};
  Picture picture(size_t{size} * size * samples);
  for (uint32_t n = 0; n < triangles.size(); ++n) {
    const auto [left, right] = std::minmax({triangles[n][0].x, triangles[n][1].x, triangles[n][2].x});
    const auto [top, bottom] = std::minmax({triangles[n][0].y, triangles[n][1].y, triangles[n][2].y});
    const Rectangle near = scissor.intersect({left / 256 - 1, top / 256 - 1, right / 256 + 1, bottom / 256 + 1});
    for (int32_t y = near.top; y < near.bottom; ++y) {
      for (int32_t x = near.left; x < near.right; ++x) {
        for (unsigned sample = 0; sample < samples; ++sample) {
          const Point offset = {sixteenths[samples - 1 + sample].x * 16, sixteenths[samples - 1 + sample].y * 16};
          if (covers(triangles[n], x * 256 + offset.x, y * 256 + offset.y))
            picture[(y * size + x) * samples + sample].push_back(n);
        }
      }
    }
  }
  return picture;
}

// As quads all at once, or in steps and with strips.
struct Painter final : QuadSink {
  Painter(const SamplePattern& pattern, const std::byte* records, bool in_steps)
      : samples(pattern.count),
        records(records),
        route{.samples = &pattern, .end_strip_column = in_steps ? size : 0, .repacks = in_steps, .has_colours = true} {}

  const Route& route_of(uint16_t /*draw*/) const override { return route; }
  void test(const QuadRun&, uint16_t*) override { FAIL("the route has no tests"); }
  void count(const QuadRun&) override { FAIL("the route is not counted"); }
  void colour(const QuadRun& run) override {
    queue.quads.for_each_part(run, [&](const QuadRun& part) { shade(part); });
  }
  void shade(const QuadRun& run) override {
    const QuadList& quads = queue.quads;
    for (uint32_t first = run.first_quad; first < run.end_quad(); first += 4) {
      std::set<size_t> painted;
      for (uint32_t quad = first; quad < first + 4; ++quad) {
        if (run.arrangement == Arrangement::strips &&
            quads.places[quad] != (quads.places[first] & ~7U) + 2 * (quad - first))
          FAIL("the quads of a strip lie apart");
        for (unsigned bit = 0; bit < samples * 4; ++bit) {
          if ((quads.coverage[quad] >> bit & 1) == 0) continue;
          const size_t pixel = ((quads.places[quad] >> 16) + bit / 2 % 2) * size + quads.places[quad] % 65536 + bit % 2;
          const size_t sample = pixel * samples + bit / 4;
          if (!painted.insert(sample).second) FAIL("two quads of one vector share a sample");
          picture.at(sample).push_back(static_cast<uint32_t>((quads.source_of(quad).records[0] - records) / 48));
        }
      }
      if (painted.empty()) FAIL("a vector covers nothing");
    }
  }

  const unsigned samples;
  const std::byte* const records;
  const Route route;
  Picture picture{size_t{size} * size * samples};
  QuadQueue queue{*this};
};

Picture rasterise(Isa isa, const std::vector<Triangle>& triangles, const VkRect2D& scissor, unsigned samples,
                  bool in_steps) {
  PrimitiveState state;
  const ViewportState viewport{{0, 0, size, size, 0, 1}, scissor};
  const RenderTarget target{.area = {{}, {size, size}}};
  const Linkage linkage({}, nullptr);
  Arena arena;
  const SamplePattern pattern({.samples = samples});
  const Geometry geometry(state, {}, {&viewport, 1}, linkage, target, pattern, arena);

  std::vector<PositionVector> positions(triangles.size() * 3 / 16);
  std::vector<Primitive> primitives(triangles.size());
  for (size_t n = 0; n < triangles.size() * 3; ++n) {
    auto& components = positions[n / 16].components;
    const Point corner = triangles[n / 3][n % 3];
    components[0][n % 16] = static_cast<float>(corner.x) / (size * 128) - 1;
    components[1][n % 16] = static_cast<float>(corner.y) / (size * 128) - 1;
    components[3][n % 16] = 1;
    primitives[n / 3][n % 3] = static_cast<uint16_t>(n);
  }
  Bins bins;
  bins.reset(TileGrid({0, 0, size, size}));
  const auto vertex_count = static_cast<uint32_t>(triangles.size() * 3);
  const Batch batch{positions.data(), vertex_count, bins.add_records(size_t{vertex_count} * 16), primitives, 0};
  bin_batch(kernels_for(isa), geometry, batch, bins, *std::make_unique<SetupScratch>());

  const auto paint = std::make_unique<Painter>(geometry.samples, bins.records.data(), in_steps);
  for (uint32_t tile = 0; tile < bins.grid.count(); ++tile) {
    // Each tile in turn is whole, or in 2, 4 or 8 bands.
    const int32_t height = tile_size >> tile % 4;
    const Rectangle pixels = bins.grid.pixels_of(tile);
    for (int32_t top = pixels.top; top < pixels.bottom; top += height) {
      Bins::Cursor cursor(bins, tile, tile);
      kernels_for(isa).queue_quads(cursor, 1, {pixels.left, top, pixels.right, top + height}, paint->queue);
      paint->queue.flush();
    }
  }
  return paint->picture;
}

}  // namespace

TEST_CASE("triangles of every size cover the samples that the top-left rule gives them, in order") {
  std::mt19937 random(3);
  std::vector<Triangle> triangles(1008);
  for (size_t n = 0; n < triangles.size(); ++n) {
    const uint32_t extent = n % 100 == 0 ? 1 << 20 : 256 << n % 7;
    // On a coarse grid, many edges pass exactly through samples.
    const int32_t grid = n % 2 == 0 ? -32 : -1;
    const auto near = [&](uint32_t centre) {
      return static_cast<int32_t>(centre + random() % extent - extent / 2) & grid;
    };
    const uint32_t x = random() % (size * 256UL);
    const uint32_t y = random() % (size * 256UL);
    for (Point& corner : triangles[n]) corner = {near(x), near(y)};
  }
  const VkRect2D scissor{{3, 1}, {120, 126}};
  for (const unsigned samples : {1U, 2U, 4U, 8U}) {
    const Picture expected = model(triangles, Rectangle::of(scissor), samples);
    for (const Isa isa : {Isa::sse4, Isa::avx2, Isa::avx512}) {
      if (isa > best_isa()) continue;
      INFO(isa_name(isa) << ", " << samples << " samples");
      const bool is_same = rasterise(isa, triangles, scissor, samples, false) == expected &&
                           rasterise(isa, triangles, scissor, samples, true) == expected;
      CHECK(is_same);
    }
  }
}
