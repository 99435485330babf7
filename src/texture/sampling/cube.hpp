// Emits the choice of a cube's face, and the steps across its edges.
#pragma once

#include <array>

#include "ir/value.hpp"

namespace retriever::texture {

using Vector = std::array<ir::F32, 3>;

class CubeProjection {
 public:
  explicit CubeProjection(const Vector& direction);

  ir::I32 face() const;
  // Within the face, from 0 to 1; the third is absent.
  Vector coordinates() const;
  // How they change when the direction changes by `step`.
  Vector gradient(const Vector& step) const;

 private:
  // The spec's (sc, tc, |rc|).
  Vector onto_face(const Vector& vector) const;

  ir::Bool is_z_;
  ir::Bool is_y_;  // Unless it is z.
  ir::Bool is_negative_;
  ir::F32 s_;  // From -1 to 1.
  ir::F32 t_;
  ir::F32 inverse_major_;
};

struct CubeTexel {
  ir::I32 x;
  ir::I32 y;
  ir::I32 face;
};

// Takes a texel that is one past an edge to the neighbouring face. One past a corner becomes one of the three there.
CubeTexel cross_edge(const CubeTexel& texel, ir::I32 size);

}  // namespace retriever::texture
