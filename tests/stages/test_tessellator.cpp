#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <cmath>
#include <map>
#include <set>

#include "icd/support/random.hpp"
#include "stages/tessellator.hpp"

namespace {

using namespace retriever;
using namespace retriever::stages;
using Modes = ir::TessellationModes;
using Domain = Modes::Domain;
using Spacing = Modes::Spacing;
using Point = std::pair<double, double>;
using Triangles = std::set<std::set<Point>>;

struct Levels {
  std::array<float, 4> outer;
  std::array<float, 2> inner;
};

Pattern pattern_of(const Modes& modes, const Levels& levels, bool has_lower_left_origin = false) {
  Pattern pattern;
  tessellate(PatternKey::of(modes, has_lower_left_origin, levels.outer, levels.inner).value(), pattern);
  return pattern;
}

float random_level(support::Random& random) {
  if (random.one_in(3))
    return random.pick({0.25F, 1.0F, 1.00001F, 2.0F, 3.0F, 62.99999F, 63.0F, 64.0F, 1e30F, INFINITY});
  return random.real(1, random.one_in(6) ? 66.0F : 9.0F);
}

Levels random_levels(support::Random& random) {
  Levels levels{};
  for (float& level : levels.outer) level = random_level(random);
  for (float& level : levels.inner) level = random.one_in(10) ? random.pick({-1.0F, NAN}) : random_level(random);
  return levels;
}

double clamped(float level, Spacing spacing) {
  return std::clamp<double>(level, spacing == Spacing::fractional_even ? 2 : 1,
                            spacing == Spacing::fractional_odd ? 63 : 64);
}

size_t segments(float level, Spacing spacing) {
  const auto count = static_cast<size_t>(std::ceil(clamped(level, spacing)));
  return spacing == Spacing::equal || count % 2 == (spacing == Spacing::fractional_odd ? 1 : 0) ? count : count + 1;
}

Point point(const Pattern& pattern, uint16_t slot) { return {pattern.u[slot], pattern.v[slot]}; }

// The specification's `a`. Coordinates have 24 bits, so it is exact.
double twice_area(const Pattern& pattern, const Primitive& triangle) {
  const auto [u0, v0] = point(pattern, triangle[0]);
  const auto [u1, v1] = point(pattern, triangle[1]);
  const auto [u2, v2] = point(pattern, triangle[2]);
  return u0 * v1 - u1 * v0 + u1 * v2 - u2 * v1 + u2 * v0 - u0 * v2;
}

// The place of a point along the edge that has that outer level, if it lies on it.
std::optional<double> along_edge(Domain domain, size_t edge, Point at) {
  const auto [u, v] = at;
  if (edge == 0) return u == 0 ? std::optional(v) : std::nullopt;
  if (edge == 1) return v == 0 ? std::optional(u) : std::nullopt;
  if (edge == 3) return v == 1 ? std::optional(u) : std::nullopt;
  return (domain == Domain::triangles ? u + v : u) == 1 ? std::optional(v) : std::nullopt;
}

size_t edge_count(Domain domain) { return domain == Domain::quads ? 4 : 3; }

std::set<double> edge_points(const Pattern& pattern, Domain domain, size_t edge) {
  std::set<double> points;
  for (uint16_t slot = 0; slot < static_cast<uint16_t>(pattern.u.size()); ++slot) {
    if (const auto place = along_edge(domain, edge, point(pattern, slot))) points.insert(*place);
  }
  return points;
}

Triangles interior_triangles(const Pattern& pattern, Domain domain) {
  Triangles triangles;
  for (const Primitive& triangle : pattern.primitives) {
    std::set<Point> corners;
    bool touches_edge = false;
    for (const uint16_t slot : triangle) {
      corners.insert(point(pattern, slot));
      for (size_t edge = 0; edge < edge_count(domain); ++edge)
        touches_edge |= along_edge(domain, edge, point(pattern, slot)).has_value();
    }
    if (!touches_edge) triangles.insert(corners);
  }
  return triangles;
}

Modes any_surface() {
  return {GENERATE(Domain::triangles, Domain::quads),
          GENERATE(Spacing::equal, Spacing::fractional_even, Spacing::fractional_odd), Modes::Order::clockwise};
}

}  // namespace

TEST_CASE("triangles have one winding, cover the domain once, and meet only at whole edges") {
  const Modes modes = any_surface();
  support::Random random(1);
  for (int round = 0; round < 60; ++round) {
    const Levels levels = random_levels(random);
    const Pattern pattern = pattern_of(modes, levels);
    double sum = 0;
    double least = 0;
    std::map<std::pair<uint16_t, uint16_t>, int> edges;
    for (const Primitive& triangle : pattern.primitives) {
      sum += twice_area(pattern, triangle);
      least = std::min(least, twice_area(pattern, triangle));
      for (size_t n = 0; n < 3; ++n) ++edges[{triangle[n], triangle[(n + 1) % 3]}];
    }
    size_t open_edges = 0;
    for (const auto& [edge, count] : edges) open_edges += count - edges.count({edge.second, edge.first});
    size_t outer_segments = 0;
    for (size_t edge = 0; edge < edge_count(modes.domain); ++edge)
      outer_segments += segments(levels.outer[edge], modes.spacing);
    CAPTURE(round, levels.outer, levels.inner);
    CHECK(sum == (modes.domain == Domain::quads ? 2 : 1));
    // Rounding to 2^-24 may turn over a sliver that has next to no area.
    CHECK(least > -0x1p-24);
    CHECK(open_edges == outer_segments);
    CHECK(pattern.u.size() <= max_pattern_vertices);
  }
}

TEST_CASE("an outer edge is symmetric, and depends on its own level alone") {
  const Modes modes = any_surface();
  support::Random random(2);
  for (int round = 0; round < 60; ++round) {
    const Levels levels = random_levels(random);
    const size_t edge = random.below(edge_count(modes.domain));
    const std::set<double> points = edge_points(pattern_of(modes, levels), modes.domain, edge);
    std::set<double> mirrored;
    for (const double place : points) mirrored.insert(1.0F - static_cast<float>(place));
    const float level = levels.outer[edge];
    const Pattern other = pattern_of({Domain::quads, modes.spacing}, {{level, 5, 6, 7}, {8, 9}});
    CAPTURE(round, levels.outer, levels.inner, edge);
    CHECK(points.size() == segments(level, modes.spacing) + 1);
    CHECK(points == mirrored);
    CHECK(points == edge_points(other, Domain::quads, 0));
  }
}

TEST_CASE("all segments but two have a length between those of the whole levels, and those two share the rest") {
  const Spacing spacing = GENERATE(Spacing::equal, Spacing::fractional_even, Spacing::fractional_odd);
  for (float level = 2.125F; level < 66; level *= 1.17F) {
    const Pattern pattern = pattern_of({Domain::isolines, spacing}, {{1, level}, {}});
    const auto count = static_cast<double>(segments(level, spacing));
    const double way = spacing == Spacing::equal ? 1 : (clamped(level, spacing) - (count - 2)) / 2;
    const double full = std::lerp(1 / (count - 2), 1 / count, way);
    std::vector<double> lengths;
    for (const Primitive& line : pattern.primitives) lengths.push_back(pattern.u[line[1]] - pattern.u[line[0]]);
    std::ranges::sort(lengths);
    REQUIRE(lengths.size() == segments(level, spacing));
    for (size_t n = 0; n < lengths.size(); ++n)
      CHECK(std::abs(lengths[n] - (n < 2 ? (1 - (count - 2) * full) / 2 : full)) < 1e-5);
  }
}

TEST_CASE("interior triangles depend on neither the outer levels nor the order") {
  const Modes modes = any_surface();
  support::Random random(3);
  for (int round = 0; round < 20; ++round) {
    const std::array inner{round == 0 ? 1 : random.real(1, 12), round < 2 ? 1 : random.real(1, 12)};
    const Pattern first = pattern_of(modes, {{1, 1, 1, 1}, inner});
    const Pattern second = pattern_of(modes, {random_levels(random).outer, inner}, true);
    CHECK(interior_triangles(first, modes.domain) == interior_triangles(second, modes.domain));
  }
}

TEST_CASE("the order and the origin each reverse the winding") {
  const bool is_clockwise = GENERATE(false, true);
  const bool has_lower_left_origin = GENERATE(false, true);
  const Modes modes{Domain::triangles, Spacing::equal,
                    is_clockwise ? Modes::Order::clockwise : Modes::Order::counter_clockwise};
  const Pattern pattern = pattern_of(modes, {{1, 1, 1}, {1}}, has_lower_left_origin);
  REQUIRE(pattern.primitives.size() == 1);
  CHECK(twice_area(pattern, pattern.primitives[0]) == (is_clockwise != has_lower_left_origin ? 1 : -1));
}

TEST_CASE("the first inner level of a quad divides u, and an even triangle has its centre") {
  const Pattern quad = pattern_of({Domain::quads, Spacing::equal, {}, true}, {{1, 1, 1, 1}, {4, 2}});
  std::set<Point> points;
  for (const Primitive& primitive : quad.primitives) points.insert(point(quad, primitive[0]));
  CHECK(quad.primitives.size() == 7);
  CHECK(points == std::set<Point>{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0.25, 0.5}, {0.5, 0.5}, {0.75, 0.5}});

  const Pattern triangle = pattern_of({Domain::triangles, Spacing::equal}, {{2, 2, 2}, {1}});
  REQUIRE(triangle.u.size() == 7);
  CHECK(triangle.primitives.size() == 6);
  CHECK(std::abs(triangle.u.back() - 1.0 / 3) + std::abs(triangle.v.back() - 1.0 / 3) < 1e-6);
}

TEST_CASE("isolines are equally spaced whatever the spacing, and leave out v = 1") {
  const Pattern pattern = pattern_of({Domain::isolines, Spacing::fractional_odd}, {{3.5F, 1}, {}});
  CHECK(pattern.v == std::vector<float>{0, 0, 0.25F, 0.25F, 0.5F, 0.5F, 0.75F, 0.75F});
  CHECK(pattern.primitives.size() == 4);
}

TEST_CASE("the shorter segments of fractional spacing take turns along the edge") {
  const std::vector<size_t> turns{1, 1, 3, 1, 3, 5, 7, 1, 3};
  for (const auto& [spacing, first] : {std::pair{Spacing::fractional_even, 2.5F}, {Spacing::fractional_odd, 3.5F}}) {
    for (size_t turn = 0; turn < turns.size(); ++turn) {
      const Pattern pattern = pattern_of({Domain::isolines, spacing}, {{1, first + 2 * static_cast<float>(turn)}, {}});
      CAPTURE(first, turn);
      for (size_t segment = 1; 2 * segment < pattern.primitives.size(); ++segment)
        CHECK((pattern.u[segment + 1] - pattern.u[segment] < pattern.u[1] / 2) == (segment == turns[turn]));
    }
  }
}

TEST_CASE("a patch is discarded by an outer level that counts and is not above zero") {
  const float level = GENERATE(0.0F, -0.0F, -3.0F, NAN);
  for (const auto& [domain, counted] :
       {std::pair{Domain::isolines, 2U}, {Domain::triangles, 3U}, {Domain::quads, 4U}}) {
    for (size_t edge = 0; edge < 4; ++edge) {
      std::array<float, 4> outer{2, 2, 2, 2};
      outer[edge] = level;
      CHECK(PatternKey::of({domain, Spacing::equal}, false, outer, {level, level}).has_value() == (edge >= counted));
    }
  }
}

TEST_CASE("the cache gives each key its own pattern") {
  PatternCache cache;
  support::Random random(4);
  const Modes modes{Domain::quads, Spacing::equal};
  for (int round = 0; round < 300; ++round) {
    const Levels levels{{1, 2, float(random.between(1, 6)), 4}, {float(random.between(1, 6)), 3}};
    const bool origin = random.one_in(2);
    CHECK(cache.get(*PatternKey::of(modes, origin, levels.outer, levels.inner)).primitives ==
          pattern_of(modes, levels, origin).primitives);
  }
}
