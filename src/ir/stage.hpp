// The stages that a shader can be written for, and what their execution modes say.
#pragma once

#include <cstddef>
#include <cstdint>

namespace retriever::ir {

// The graphics stages come in the order in which they run.
enum class Stage : uint8_t { vertex, tessellation_control, tessellation_evaluation, geometry, fragment, compute };
constexpr size_t graphics_stage_count = 5;

constexpr const char* stage_name(Stage stage) {
  switch (stage) {
    case Stage::vertex: return "vertex";
    case Stage::tessellation_control: return "tessellation control";
    case Stage::tessellation_evaluation: return "tessellation evaluation";
    case Stage::geometry: return "geometry";
    case Stage::fragment: return "fragment";
    case Stage::compute: return "compute";
  }
  return "";
}

// A place among the shaders of one draw or dispatch.
constexpr size_t slot_of(Stage stage) { return stage == Stage::compute ? 0 : static_cast<size_t>(stage); }

constexpr uint32_t max_patch_vertices = 32;
constexpr uint32_t max_geometry_invocations = 32;
constexpr uint32_t max_emitted_vertices = 256;
constexpr uint32_t max_streams = 4;
constexpr uint32_t max_feedback_buffers = 4;
constexpr uint32_t max_feedback_stride_bytes = 2048;

// Either tessellation shader may state each of these.
struct TessellationModes {
  enum class Domain : uint8_t { unstated, triangles, quads, isolines };
  enum class Spacing : uint8_t { unstated, equal, fractional_even, fractional_odd };
  enum class Order : uint8_t { unstated, clockwise, counter_clockwise };

  bool operator==(const TessellationModes&) const = default;

  Domain domain = Domain::unstated;
  Spacing spacing = Spacing::unstated;
  Order order = Order::unstated;
  bool makes_points = false;
  uint32_t output_vertices = 0;
};

struct GeometryModes {
  uint32_t invocations = 1;
  uint32_t max_vertices = 0;
  uint32_t input_corners = 0;   // With the adjacent vertices.
  uint32_t output_corners = 0;  // 1 for points, and 2 or 3 for strips of lines or triangles.
  uint32_t streams = 0;         // One bit for each that the shader emits to.
};

}  // namespace retriever::ir
