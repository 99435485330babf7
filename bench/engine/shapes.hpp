// The meshes of a whole frame, in one vertex buffer and one index buffer: a floor, and four shapes to stand on it.
#pragma once

#include "client/commands.hpp"

namespace bench {

class Shapes {
 public:
  // Shape 0 is the floor. The others fit a cube of side 2 around the origin, and have 1,024 triangles each.
  static constexpr uint32_t floor = 0;
  static constexpr uint32_t count = 5;

  explicit Shapes(const client::Device& device);

  // Locations 0 to 3 are the position, the normal, the tangent and the texture coordinate.
  static void describe_vertices(client::GraphicsDescription& description, uint32_t locations);
  void bind(client::Commands& commands) const;
  void draw(client::Commands& commands, uint32_t shape) const;

 private:
  client::Buffer vertices_, indices_;
};

}  // namespace bench
