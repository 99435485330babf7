// Records what each invocation of a vertex shader read. The shaders' side is shaders/capture.glsl.
#pragma once

#include <functional>

#include "client/commands.hpp"
#include "client/descriptors.hpp"
#include "icd/support/format_model.hpp"

namespace support {

// shaders/capture.vert has three inputs of each type, from these locations on.
constexpr uint32_t float_location = 0;
constexpr uint32_t int_location = 3;
constexpr uint32_t uint_location = 6;
constexpr uint32_t location_count = 9;

using Floats = std::array<float, 4>;

struct Invocation {
  uint32_t ran;
  int32_t base_vertex;
  uint32_t base_instance;
  uint32_t draw_index;
  Words inputs[location_count];

  Floats floats(uint32_t location = float_location) const;
};

// The values of VertexIndex and InstanceIndex that a capture has room for.
struct Window {
  uint32_t first_vertex = 0;
  uint32_t vertices = 1;
  uint32_t first_instance = 0;
  uint32_t instances = 1;
};

class Capture {
 public:
  Capture(const client::Device& device, const Window& window);

  // Binds a pipeline for points, whose vertex shader is capture.vert unless the description has one, and calls `draw`.
  // Throws where the shader ran outside the window.
  void run(client::GraphicsDescription description, const std::function<void(client::Commands&)>& draw);

  // Both are counted from the window's start.
  const Invocation& at(uint32_t vertex, uint32_t instance = 0) const;

 private:
  const client::Device* device_;
  Window window_;
  client::Buffer invocations_;
};

}  // namespace support
