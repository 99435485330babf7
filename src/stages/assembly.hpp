// Primitive assembly: from a window of a draw's positions to points, lines, triangles or patches.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <optional>
#include <span>

#include "vertex_fetch/index_window.hpp"

namespace retriever::stages {

// The slots of a point, a line or a triangle. A triangle begins with its provoking vertex. A line's third member is not
// a slot: it is 1 when the line continues the one before it.
using Primitive = std::array<uint16_t, 3>;

inline std::span<const Primitive> as_primitives(std::span<const uint16_t> slots) {
  return {reinterpret_cast<const Primitive*>(slots.data()), slots.size() / 3};
}

struct Topology {
  enum class Chain : uint8_t { list, strip, fan };
  // The first two give a Primitive. The others give their slots in the order in which a shader sees them.
  enum class Kind : uint8_t { plain, adjacency_dropped, adjacency, patch };

  // Only a geometry shader sees adjacent vertices. Throws for what is no topology, or no size of a patch.
  static Topology of(VkPrimitiveTopology topology, bool provoking_vertex_last, bool keeps_adjacency = false,
                     uint32_t patch_vertices = 0);

  bool operator==(const Topology&) const = default;

  bool gives_primitives() const { return kind == Kind::plain || kind == Kind::adjacency_dropped; }
  uint32_t slots_per_primitive() const { return gives_primitives() ? 3 : corners; }
  // Which member of a primitive is that corner, in the order that shaders and transform feedback see.
  uint32_t member_of(uint32_t corner) const {
    return gives_primitives() && corners == 3 && provoking_last ? (corner + 1) % 3 : corner;
  }
  // How many positions a primitive spans, and how far the next one begins after it.
  uint32_t span() const { return kind == Kind::adjacency_dropped ? 2 * corners : corners; }
  uint32_t step() const { return chain == Chain::list ? span() : span() == 6 ? 2 : 1; }
  // A triangle of a strip with adjacency also needs that many positions before its span, and as many after.
  uint32_t reach() const { return chain == Chain::strip && span() == 6 ? 2 : 0; }
  uint32_t primitives_in(uint32_t position_count) const {
    return position_count < span() ? 0 : (position_count - span()) / step() + 1;
  }

  uint32_t corners = 3;
  Chain chain = Chain::list;
  bool provoking_last = false;
  Kind kind = Kind::plain;
};

// The positions that the primitives which end at `begin` or later need from before it.
struct WindowStart {
  uint32_t first = 0;           // The window's first position.
  uint32_t phase = 0;           // 0 if it begins its run, or in a list. Else 1 or 2: an odd or even way in.
  std::optional<uint32_t> hub;  // The position of a fan's first vertex, when it lies before the window.
};

// `run_start` is the position after the last restart before `begin`, or 0.
WindowStart window_start_of(const Topology& topology, uint32_t run_start, uint32_t begin);

// How many primitives end in [begin, end).
uint32_t count_primitives(const Topology& topology, const vertex_fetch::IndexStream& stream, uint32_t run_start,
                          uint32_t begin, uint32_t end);

// Leaves out the primitives that end in the window's last `ahead` positions. Returns how many it wrote, at most one for
// each step.
uint32_t assemble(const Topology& topology, const WindowStart& start, const vertex_fetch::IndexWindow& window,
                  uint32_t ahead, uint16_t* slots);

// One whole run of a plain topology. Returns the end of what it wrote.
Primitive* assemble_run(const Topology& topology, std::span<const uint16_t> run, Primitive* out);

}  // namespace retriever::stages
