// Draws coloured vertices into a floating-point image and reads it back. The shaders are plain.vert and plain.frag.
#pragma once

#include <array>
#include <functional>
#include <string>

#include "client/commands.hpp"
#include "icd/support/devices.hpp"

namespace support {

using Floats = std::array<float, 4>;

struct Vertex {
  Floats position;
  // Its alpha is also a point's size.
  Floats colour{1, 1, 1, 1};
};

// What plain.frag writes: its specialisation constant 0.
enum class Shade : uint32_t { smooth, flat, no_perspective, frag_coord, point_coord, signed_by_facing, derivatives };

// Several tiles each way, and powers of two, so that window coordinates are exact.
constexpr int canvas_width = 256;
constexpr int canvas_height = 128;

// The clip coordinates of a point of the window.
Floats window(float x, float y, float z = 0.5F, float w = 1);
// Two triangles.
std::vector<Vertex> rectangle(float left, float top, float right, float bottom, float z, const Floats& colour);
std::vector<Vertex> whole_canvas(float z, const Floats& colour);
void append(std::vector<Vertex>& vertices, const std::vector<Vertex>& more);

struct Pass {
  std::vector<Vertex> vertices;
  Shade shade = Shade::flat;
  // The vertex layout, the attachments' formats and any shader that is missing are filled in. Its own specialisation
  // constants count from 1.
  client::GraphicsDescription pipeline;
  std::vector<VkDescriptorSet> sets;
  // With the pipeline and the vertices bound. The default draws all vertices.
  std::function<void(client::Commands&)> draw;
};

struct CanvasOptions {
  VkFormat depth_format = VK_FORMAT_UNDEFINED;
  // More than one are averaged.
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
  uint32_t view_mask = 0;
  uint32_t layers = 1;  // Without multiview.
  const client::Device& device = support::device();
};

struct Pixels {
  // The layers follow one another, as further rows.
  std::vector<Floats> colours;

  const Floats& at(int x, int y) const { return colours.at(y * canvas_width + x); }
};

// The passes share one rendering, which clears colour and stencil to 0 and depth to 1.
Pixels render(const std::vector<Pass>& passes, const CanvasOptions& options = {});

// These name the first pixel at fault, or return nothing.
std::string first_failing(const Pixels& pixels, const std::function<bool(int x, int y, const Floats&)>& right);
std::string first_difference(const Pixels& actual, const Pixels& expected);

}  // namespace support
