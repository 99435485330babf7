// The demo's data: three planets, each circled by rings of rocks.
//
// One draw makes all the rocks of one planet, from three bindings at instance rate:
//   divisor 1               a Rock for each instance: its place in the ring, its shape and its spin
//   divisor rocks_per_ring  a Ring for each run of instances: its radius and its colour
//   divisor 0               one Planet for the whole draw: the centre, the size and the tilt
// The three draws share these buffers, and firstInstance alone selects each one's planet and first ring.
#pragma once

#include "client/geometry.hpp"

namespace demo {

using client::Vec3;
using client::Vec4;

constexpr uint32_t rocks_per_ring = 3000;
constexpr uint32_t max_rings = 32;

struct Rock {
  float angle;
  // From the middle of the ring, in ring widths.
  float outward;
  float upward;
  float brightness;
  std::array<int16_t, 4> spin;
  std::array<uint8_t, 4> extent;
};

// Lengths are in planet radii.
struct Ring {
  float radius;
  float width;
  float rock_size;
  // 0xAABBGGRR
  uint32_t color;
};

struct Planet {
  Vec3 centre;
  float radius;
  // A unit quaternion.
  Vec4 tilt;
  uint32_t light_color;
  uint32_t dark_color;
};

struct Star {
  client::Vec2 position;
  float size;
  uint32_t color;
};

struct Draw {
  uint32_t first_instance;
  uint32_t rings;
};

// The uniform block of shaders/scene.glsl.
struct Uniforms {
  client::Mat4 view_projection;
  Vec4 eye;
  Vec4 sun;
  std::array<Ring, max_rings> rings;
};

struct Scene {
  Uniforms uniforms;
  std::vector<client::MeshVertex> rock_shape;
  std::vector<Rock> rocks;
  std::vector<Ring> rings;
  std::vector<Planet> planets;
  std::vector<Star> stars;
  std::vector<Draw> draws;
};

Scene make_scene(float aspect);

}  // namespace demo
