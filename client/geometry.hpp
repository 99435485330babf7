// Vectors, matrices, a sphere and repeatable random numbers: what a scene is made from.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace client {

constexpr float pi = 3.14159265f;

using Vec2 = std::array<float, 2>;
using Vec4 = std::array<float, 4>;

struct Vec3 {
  float x = 0, y = 0, z = 0;
};

inline Vec3 operator+(Vec3 a, Vec3 b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Vec3 operator-(Vec3 a, Vec3 b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
inline Vec3 operator*(Vec3 a, float scale) { return {a.x * scale, a.y * scale, a.z * scale}; }
inline float dot(Vec3 a, Vec3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline Vec3 cross(Vec3 a, Vec3 b) { return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x}; }
inline Vec4 extend(Vec3 a, float w) { return {a.x, a.y, a.z, w}; }
Vec3 normalize(Vec3 a);

// Laid out as GLSL's mat4.
struct Mat4 {
  std::array<Vec4, 4> columns;
};

Mat4 operator*(const Mat4& left, const Mat4& right);
// Scales, turns about the Y axis and then moves.
Mat4 placement(Vec3 position, float angle, float scale);
Mat4 look_at(Vec3 eye, Vec3 target, Vec3 up = {0, 1, 0});
// Into Vulkan's clip space, so that faces that look counter-clockwise are so to the rasteriser.
Mat4 perspective(float vertical_angle, float aspect, float near, float far);

struct MeshVertex {
  Vec3 position;
  Vec3 normal;
  Vec2 coordinate;
};

struct Mesh {
  std::vector<MeshVertex> vertices;
  std::vector<uint32_t> indices;
};

// A unit sphere: a list of 2 * columns * rows triangles over rows + 1 rows of columns + 1 vertices.
Mesh sphere(uint32_t columns, uint32_t rows);

// The same sequence with every standard library, which <random>'s distributions do not promise.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}

  uint32_t bits() {
    state_ = state_ * 6364136223846793005u + 1442695040888963407u;
    return uint32_t(state_ >> 32);
  }
  float between(float low, float high) { return low + (high - low) * float(bits() >> 8) * 0x1p-24f; }
  Vec3 in_cube() { return {between(-1, 1), between(-1, 1), between(-1, 1)}; }

 private:
  uint64_t state_;
};

}  // namespace client
