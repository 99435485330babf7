// Primitive assembly: from a window of a draw's positions to points, lines or triangles.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <optional>
#include <span>

#include "vertex_fetch/index_window.hpp"

namespace retriever::raster {

// Slots of the window. A triangle begins with its provoking vertex. A line's third member is not a slot: it is 1
// when the line continues the one before it.
using Primitive = std::array<uint16_t, 3>;

struct Topology {
  enum class Chain : uint8_t { list, strip, fan };

  // Throws for a topology that needs a geometry or tessellation stage.
  static Topology of(VkPrimitiveTopology topology, bool provoking_vertex_last);

  bool operator==(const Topology&) const = default;

  uint32_t corners = 3;
  Chain chain = Chain::list;
  bool provoking_last = false;
};

// The positions that the primitives which end at `begin` or later need from before it.
struct WindowStart {
  uint32_t first = 0;           // The window's first position.
  uint32_t phase = 0;           // 0 if it begins its run, or in a list. Else 1 or 2: an odd or even way in.
  std::optional<uint32_t> hub;  // The position of a fan's first vertex, when it lies before the window.
};

// `run_start` is the position after the last restart before `begin`, or 0.
WindowStart window_start_of(const Topology& topology, uint32_t run_start, uint32_t begin);

// Returns how many primitives it wrote, at most one for each position.
uint32_t assemble(const Topology& topology, const WindowStart& start, const vertex_fetch::IndexWindow& window,
                  Primitive* primitives);

}  // namespace retriever::raster
