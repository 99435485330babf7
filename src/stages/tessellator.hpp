// The tessellator: from a patch's levels to a pattern of coordinates and primitives, in integer arithmetic.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "ir/stage.hpp"
#include "stages/assembly.hpp"

namespace retriever::stages {

constexpr uint32_t max_tessellation_level = 64;
constexpr uint32_t max_pattern_vertices = (max_tessellation_level + 1) * (max_tessellation_level + 1);

// Each mode is the one that either shader states. Throws if neither states the domain or the size of a patch.
ir::TessellationModes join_modes(const ir::TessellationModes& control, const ir::TessellationModes& evaluation);
uint32_t output_corners(const ir::TessellationModes& modes);

// All that a pattern depends on.
struct PatternKey {
  static constexpr uint32_t level_unit = 1 << 16;

  // Nothing for a patch that is discarded.
  static std::optional<PatternKey> of(const ir::TessellationModes& modes, bool has_lower_left_origin,
                                      const std::array<float, 4>& outer, const std::array<float, 2>& inner);

  bool operator==(const PatternKey&) const = default;

  ir::TessellationModes::Domain domain{};
  ir::TessellationModes::Spacing spacing{};
  bool makes_points = false;
  bool has_positive_area = false;  // As the specification computes it for a triangle, from u and v.
  // Clamped, and rounded up to level_unit, or with equal spacing to a whole number. Those without effect are 0.
  std::array<uint32_t, 4> outer{};
  std::array<uint32_t, 2> inner{};
};

// The coordinates are multiples of 2^-24, so 1 - u and 1 - u - v are exact.
struct Pattern {
  std::vector<float> u;
  std::vector<float> v;
  std::vector<Primitive> primitives;
};

void tessellate(const PatternKey& key, Pattern& pattern);

// One worker's recent patterns.
class PatternCache {
 public:
  // The result lives until the next call.
  const Pattern& get(const PatternKey& key);

 private:
  std::array<std::pair<PatternKey, Pattern>, 16> entries_;
};

}  // namespace retriever::stages
