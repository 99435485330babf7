#include "texture/sampling/cube.hpp"

namespace retriever::texture {
namespace {

using namespace ir;

// Where a face lies and where its s and t grow: 1, 2 and 3 are +x, +y and +z, and their negatives the opposites.
struct Basis {
  int major;
  int s;
  int t;
};
constexpr Basis bases[6] = {{1, -3, -2}, {-1, 3, -2}, {2, 1, 3}, {-2, 1, -3}, {3, 1, -2}, {-3, -1, -2}};

constexpr uint32_t runs_along_y = 1;
constexpr uint32_t is_reversed = 2;
constexpr uint32_t is_far_side = 4;

// What lies across one edge of every face, four bits a face: the neighbour, and how the edge runs in it.
struct Crossing {
  uint32_t faces = 0;
  uint32_t flags = 0;
};

constexpr Crossing crossing(bool in_s, int sign) {
  Crossing result;
  for (uint32_t face = 0; face < 6; ++face) {
    const Basis from = bases[face];
    uint32_t neighbour = 0;
    while (bases[neighbour].major != sign * (in_s ? from.s : from.t)) ++neighbour;
    const Basis to = bases[neighbour];
    const bool along_y = to.s == from.major || to.s == -from.major;
    const bool reversed = (along_y ? to.t : to.s) != (in_s ? from.t : from.s);
    const bool far_side = (along_y ? to.s : to.t) == from.major;
    result.faces |= neighbour << 4 * face;
    result.flags |= (along_y * runs_along_y | reversed * is_reversed | far_side * is_far_side) << 4 * face;
  }
  return result;
}

}  // namespace

CubeProjection::CubeProjection(const Vector& direction) {
  const auto& [x, y, z] = direction;
  is_z_ = abs(z) >= max(abs(x), abs(y));
  is_y_ = abs(y) >= abs(x);
  is_negative_ = select(is_z_, z, select(is_y_, y, x)) < 0.0F;
  const auto [s, t, major] = onto_face(direction);
  inverse_major_ = F32(1.0F) / major;
  s_ = s * inverse_major_;
  t_ = t * inverse_major_;
}

Vector CubeProjection::onto_face(const Vector& vector) const {
  const auto& [x, y, z] = vector;
  const F32 sign = select(is_negative_, F32(-1.0F), F32(1.0F));
  return {select(is_z_, x * sign, select(is_y_, x, -z * sign)), select(is_y_ & !is_z_, z * sign, -y),
          select(is_z_, z, select(is_y_, y, x)) * sign};
}

I32 CubeProjection::face() const {
  return select(is_z_, I32(4), select(is_y_, I32(2), I32(0))) + select(is_negative_, I32(1), I32(0));
}

Vector CubeProjection::coordinates() const { return {fma(s_, F32(0.5F), F32(0.5F)), fma(t_, F32(0.5F), F32(0.5F))}; }

Vector CubeProjection::gradient(const Vector& step) const {
  const auto [s, t, major] = onto_face(step);
  const F32 scale = inverse_major_ * 0.5F;
  return {fma(-s_, major, s) * scale, fma(-t_, major, t) * scale};
}

CubeTexel cross_edge(const CubeTexel& texel, I32 size) {
  const I32 last = size - 1;
  const I32 x = clamp(texel.x, I32(0), last);
  const I32 y = clamp(texel.y, I32(0), last);
  const Bool leaves_x = x != texel.x;
  const Bool leaves = leaves_x | (y != texel.y);
  const auto look_up = [&](uint32_t Crossing::* member) {
    const auto of_axis = [&](bool in_s, I32 index) {
      return select(index < 0, U32(crossing(in_s, -1).*member), U32(crossing(in_s, 1).*member));
    };
    return select(leaves_x, of_axis(true, texel.x), of_axis(false, texel.y)) >> (U32(texel.face) << 2U) & 7U;
  };
  const U32 flags = look_up(&Crossing::flags);
  const I32 position = select(leaves_x, y, x);
  const I32 along = select((flags & is_reversed) == 0U, position, last - position);
  const I32 side = select((flags & is_far_side) == 0U, I32(0), last);
  const Bool along_x = (flags & runs_along_y) == 0U;
  return {select(leaves, select(along_x, along, side), x), select(leaves, select(along_x, side, along), y),
          select(leaves, I32(look_up(&Crossing::faces)), texel.face)};
}

}  // namespace retriever::texture
