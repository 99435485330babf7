#include "stages/tessellator.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/align.hpp"
#include "base/error.hpp"

namespace retriever::stages {
namespace {

using Domain = ir::TessellationModes::Domain;
using Spacing = ir::TessellationModes::Spacing;

constexpr uint32_t one = 1 << 24;  // Of a coordinate.
constexpr uint32_t level_unit = PatternKey::level_unit;

// A NaN becomes the least level.
uint32_t quantise(float level, Spacing spacing) {
  const float least = spacing == Spacing::fractional_even ? 2 : 1;
  const float most = max_tessellation_level - (spacing == Spacing::fractional_odd ? 1 : 0);
  const float clamped = level > least ? std::min(level, most) : least;
  const auto units = static_cast<uint32_t>(std::ceil(clamped * level_unit));
  return spacing == Spacing::equal ? align_up(units, level_unit) : units;
}

// Which of the `count` segments in half an edge is the shorter one. Vulkan leaves that open, but programs have stored
// what GPUs draw, and those follow Direct3D: new segments go between the old ones, from the end to the middle, and
// begin at the end again whenever their number has doubled.
uint32_t shorter_segment(uint32_t count) { return count < 2 ? 0 : 2 * (count - 1 - std::bit_floor(count - 1)) + 1; }

// An edge cut into segments. As the level rises by two, every length moves linearly between those of the two whole
// levels, as on GPUs. The second half mirrors the first, which makes every edge exactly symmetric.
class Subdivision {
 public:
  Subdivision(uint32_t level, Spacing spacing, uint32_t least_count = 1)
      : count_(std::max(divide_up(level, level_unit), least_count)) {
    if (spacing != Spacing::equal && count_ % 2 != (spacing == Spacing::fractional_odd ? 1 : 0)) ++count_;
    // A segment of full length is `length / edge`.
    const uint64_t fewer = count_ > 2 ? count_ - 2 : 1;
    const uint64_t length = count_ > 2 ? (count_ + fewer) * level_unit - level : level_unit;
    const uint64_t edge = fewer * count_ * level_unit;
    const auto half_segments = [&](uint64_t count) {
      return static_cast<uint32_t>((count * one * length + edge) / (2 * edge));
    };
    const uint32_t middle = count_ / 2;
    const uint32_t shorter = shorter_segment(middle);
    for (uint32_t n = 0; n <= middle; ++n)
      points_[n] = n <= shorter ? half_segments(uint64_t{2} * n) : one / 2 - half_segments(count_ - 2 * n);
    for (uint32_t n = middle + 1; n <= count_; ++n) points_[n] = one - points_[count_ - n];
  }

  uint32_t count() const { return count_; }
  uint32_t operator[](uint32_t point) const { return points_[point]; }

 private:
  uint32_t count_;
  std::array<uint32_t, max_tessellation_level + 1> points_;
};

// The vertices along one side of a ring, with both corners. Rings run in the direction of positive area.
struct Side {
  void add(uint16_t slot) { slots[size++] = slot; }
  uint32_t segments() const { return size - 1; }

  uint32_t size = 0;
  std::array<uint16_t, max_tessellation_level + 1> slots;
};

struct Coordinate {
  uint32_t u;
  uint32_t v;
};

class Tessellator {
 public:
  Tessellator(const PatternKey& key, Pattern& pattern) : key_(key), pattern_(pattern) {}

  void make_isolines() {
    const Subdivision lines(key_.outer[0], Spacing::equal);
    const Subdivision along(key_.outer[1], key_.spacing);
    for (uint32_t line = 0; line < lines.count(); ++line) {
      for (uint32_t n = 0; n <= along.count(); ++n) {
        const uint16_t slot = add_vertex({along[n], lines[line]});
        if (n != 0) pattern_.primitives.push_back({static_cast<uint16_t>(slot - 1), slot, 0});
      }
    }
  }

  void make_triangles() {
    // The sides are v = 0, w = 0 and u = 0. A point lies `along` one, and `inward` from it.
    const auto place = [](unsigned side, uint32_t along, uint32_t inward) {
      const uint32_t rest = one - along - inward;
      return side == 0 ? Coordinate{along, inward} : side == 1 ? Coordinate{rest, along} : Coordinate{inward, rest};
    };
    auto ring = outer_ring<3>({key_.outer[1], key_.outer[2], key_.outer[0]},
                              [&](unsigned side, uint32_t along) { return place(side, along, 0); });
    if (!is_undivided()) {
      const Subdivision inner = inner_subdivision(key_.inner[0]);
      for (uint32_t depth = 1; 2 * depth <= inner.count(); ++depth) {
        // The perpendicular through a point of the edge meets this ring that much nearer to the corner.
        const uint32_t third = (inner[depth] + 1) / 3;
        const uint32_t segments = inner.count() - 2 * depth;
        const auto next = make_ring<3>({segments, segments, segments}, [&](unsigned side, uint32_t n) {
          return place(side, inner[depth + n] - third, 2 * third);
        });
        for (unsigned side = 0; side < 3; ++side) stitch(ring[side], next[side]);
        ring = next;
      }
    }
    if (ring[0].segments() == 1) add_triangle(ring[0].slots[0], ring[1].slots[0], ring[2].slots[0]);
  }

  void make_quads() {
    // The sides are v = 0, u = 1, v = 1 and u = 0.
    const auto ring =
        outer_ring<4>({key_.outer[1], key_.outer[2], key_.outer[3], key_.outer[0]}, [](unsigned side, uint32_t along) {
          return std::array<Coordinate, 4>{{{along, 0}, {one, along}, {one - along, one}, {0, one - along}}}[side];
        });
    if (is_undivided()) return add_quad(ring[0].slots[0], ring[1].slots[0], ring[2].slots[0], ring[3].slots[0]);

    const Subdivision across = inner_subdivision(key_.inner[0]);
    const Subdivision down = inner_subdivision(key_.inner[1]);
    const uint32_t columns = across.count() - 1;
    const uint32_t rows = down.count() - 1;
    const size_t first = pattern_.u.size();
    for (uint32_t y = 1; y <= rows; ++y) {
      for (uint32_t x = 1; x <= columns; ++x) add_vertex({across[x], down[y]});
    }
    const auto at = [&](uint32_t x, uint32_t y) { return static_cast<uint16_t>(first + size_t{y} * columns + x); };
    std::array<Side, 4> inner;
    for (uint32_t x = 0; x < columns; ++x) {
      inner[0].add(at(x, 0));
      inner[2].add(at(columns - 1 - x, rows - 1));
    }
    for (uint32_t y = 0; y < rows; ++y) {
      inner[1].add(at(columns - 1, y));
      inner[3].add(at(0, rows - 1 - y));
    }
    for (unsigned side = 0; side < 4; ++side) stitch(ring[side], inner[side]);
    for (uint32_t y = 1; y < rows; ++y) {
      for (uint32_t x = 1; x < columns; ++x) {
        // Diagonals point towards the centre, so the pattern is made of rings, as a triangle's is.
        if ((2 * x <= columns) == (2 * y < rows)) {
          add_quad(at(x - 1, y - 1), at(x, y - 1), at(x, y), at(x - 1, y));
        } else {
          add_quad(at(x, y - 1), at(x, y), at(x - 1, y), at(x - 1, y - 1));
        }
      }
    }
  }

 private:
  bool is_undivided() const {
    return std::max(std::ranges::max(key_.outer), std::ranges::max(key_.inner)) == level_unit;
  }

  // Once anything is divided, an inner level of 1 counts as a little more. Where all are 1, it is so little that the
  // inner ring lies on the corners: the outer levels must not decide whether there are interior triangles.
  Subdivision inner_subdivision(uint32_t level) const {
    if (key_.spacing != Spacing::fractional_odd) return {std::max(level, 2 * level_unit), key_.spacing};
    const bool are_all_one = std::ranges::max(key_.inner) == level_unit;
    return {std::max(level, are_all_one ? level_unit : level_unit + 1), key_.spacing, 3};
  }

  uint16_t add_vertex(Coordinate at) {
    pattern_.u.push_back(static_cast<float>(at.u) / one);
    pattern_.v.push_back(static_cast<float>(at.v) / one);
    return static_cast<uint16_t>(pattern_.u.size() - 1);
  }

  void add_triangle(uint16_t a, uint16_t b, uint16_t c) {
    pattern_.primitives.push_back(key_.has_positive_area ? Primitive{a, b, c} : Primitive{a, c, b});
  }
  // Its diagonal joins a and c.
  void add_quad(uint16_t a, uint16_t b, uint16_t c, uint16_t d) {
    add_triangle(a, b, c);
    add_triangle(a, c, d);
  }

  // A ring without segments is one point.
  template <size_t sides, class Place>
  std::array<Side, sides> make_ring(const std::array<uint32_t, sides>& segments, const Place& place) {
    std::array<Side, sides> ring;
    const uint16_t first = add_vertex(place(0, 0));
    uint16_t corner = first;
    for (unsigned side = 0; side < sides; ++side) {
      ring[side].add(corner);
      for (uint32_t n = 1; n < segments[side]; ++n) ring[side].add(add_vertex(place(side, n)));
      if (segments[side] == 0) continue;
      corner = side + 1 == sides ? first : add_vertex(place(side + 1, 0));
      ring[side].add(corner);
    }
    return ring;
  }

  template <size_t sides, class Place>
  std::array<Side, sides> outer_ring(const std::array<uint32_t, sides>& levels, const Place& place) {
    std::array<std::optional<Subdivision>, sides> edges;
    std::array<uint32_t, sides> segments;
    for (size_t side = 0; side < sides; ++side)
      segments[side] = edges[side].emplace(levels[side], key_.spacing).count();
    return make_ring(segments, [&](unsigned side, uint32_t n) { return place(side, (*edges[side])[n]); });
  }

  // Fills the strip between a side and the one inside it. Of their next segments it takes the one whose middle would
  // come first if all were equal, so the result depends on the two counts alone.
  void stitch(const Side& outer, const Side& inner) {
    const uint32_t m = outer.segments();
    const uint32_t n = inner.segments();
    for (uint32_t i = 0, j = 0; i < m || j < n;) {
      if (j == n || (i < m && (2 * i + 1) * (n + 2) < (2 * j + 3) * m)) {
        add_triangle(outer.slots[i], outer.slots[i + 1], inner.slots[j]);
        ++i;
      } else {
        add_triangle(outer.slots[i], inner.slots[j + 1], inner.slots[j]);
        ++j;
      }
    }
  }

  const PatternKey& key_;
  Pattern& pattern_;
};

}  // namespace

ir::TessellationModes join_modes(const ir::TessellationModes& control, const ir::TessellationModes& evaluation) {
  const auto either = []<class T>(T first, T second) { return first != T{} ? first : second; };
  const ir::TessellationModes modes{
      either(evaluation.domain, control.domain), either(either(evaluation.spacing, control.spacing), Spacing::equal),
      either(evaluation.order, control.order), evaluation.makes_points || control.makes_points,
      either(control.output_vertices, evaluation.output_vertices)};
  if (modes.domain == Domain::unstated) fail_invalid("neither tessellation shader states Triangles, Quads or Isolines");
  if (modes.output_vertices == 0) fail_invalid("neither tessellation shader states OutputVertices");
  return modes;
}

uint32_t output_corners(const ir::TessellationModes& modes) {
  return modes.makes_points ? 1 : modes.domain == Domain::isolines ? 2 : 3;
}

std::optional<PatternKey> PatternKey::of(const ir::TessellationModes& modes, bool has_lower_left_origin,
                                         const std::array<float, 4>& outer, const std::array<float, 2>& inner) {
  const bool is_clockwise = modes.order == ir::TessellationModes::Order::clockwise;
  PatternKey key{modes.domain, modes.spacing, modes.makes_points, is_clockwise != has_lower_left_origin};
  const size_t outer_count = modes.domain == Domain::quads ? 4 : modes.domain == Domain::triangles ? 3 : 2;
  for (size_t n = 0; n < outer_count; ++n) {
    if (!(outer[n] > 0)) return std::nullopt;
    key.outer[n] = quantise(outer[n], modes.domain == Domain::isolines && n == 0 ? Spacing::equal : modes.spacing);
  }
  for (size_t n = 0; n < outer_count - 2; ++n) key.inner[n] = quantise(inner[n], modes.spacing);
  return key;
}

void tessellate(const PatternKey& key, Pattern& pattern) {
  pattern.u.clear();
  pattern.v.clear();
  pattern.primitives.clear();
  Tessellator tessellator(key, pattern);
  key.domain == Domain::isolines    ? tessellator.make_isolines()
  : key.domain == Domain::triangles ? tessellator.make_triangles()
                                    : tessellator.make_quads();
  if (!key.makes_points) return;
  pattern.primitives.clear();
  const auto count = static_cast<uint16_t>(pattern.u.size());
  for (uint16_t slot = 0; slot < count; ++slot) pattern.primitives.push_back({slot, slot, slot});
}

const Pattern& PatternCache::get(const PatternKey& key) {
  uint32_t sum = 0;
  for (const uint32_t level : key.outer) sum = sum * 3 + level;
  for (const uint32_t level : key.inner) sum = sum * 3 + level;
  auto& [known, pattern] = entries_[(sum / level_unit + sum) % entries_.size()];
  if (known == key) return pattern;
  known = {};  // It stays so if memory runs out.
  tessellate(key, pattern);
  known = key;
  return pattern;
}

}  // namespace retriever::stages
