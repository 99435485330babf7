#include "client/geometry.hpp"

#include <cmath>

namespace client {

Vec3 normalize(Vec3 a) { return a * (1 / std::sqrt(dot(a, a))); }

Mat4 operator*(const Mat4& left, const Mat4& right) {
  Mat4 product{};
  for (int column = 0; column < 4; ++column) {
    for (int row = 0; row < 4; ++row) {
      for (int k = 0; k < 4; ++k) product.columns[column][row] += left.columns[k][row] * right.columns[column][k];
    }
  }
  return product;
}

Mat4 placement(Vec3 position, float angle, float scale) {
  const float cosine = scale * std::cos(angle);
  const float sine = scale * std::sin(angle);
  return {{Vec4{cosine, 0, -sine, 0}, Vec4{0, scale, 0, 0}, Vec4{sine, 0, cosine, 0}, extend(position, 1)}};
}

Mat4 look_at(Vec3 eye, Vec3 target, Vec3 up) {
  const Vec3 z = normalize(eye - target);
  const Vec3 x = normalize(cross(up, z));
  const Vec3 y = cross(z, x);
  return {{Vec4{x.x, y.x, z.x, 0}, Vec4{x.y, y.y, z.y, 0}, Vec4{x.z, y.z, z.z, 0},
           Vec4{-dot(x, eye), -dot(y, eye), -dot(z, eye), 1}}};
}

Mat4 perspective(float vertical_angle, float aspect, float near, float far) {
  const float focal = 1 / std::tan(vertical_angle / 2);
  const float depth = far / (near - far);
  return {{Vec4{focal / aspect, 0, 0, 0}, Vec4{0, -focal, 0, 0}, Vec4{0, 0, depth, -1}, Vec4{0, 0, near * depth, 0}}};
}

Mesh sphere(uint32_t columns, uint32_t rows) {
  Mesh mesh;
  mesh.vertices.reserve(size_t{columns + 1} * (rows + 1));
  mesh.indices.reserve(size_t{6} * columns * rows);
  for (uint32_t row = 0; row <= rows; ++row) {
    for (uint32_t column = 0; column <= columns; ++column) {
      const Vec2 coordinate{float(column) / float(columns), float(row) / float(rows)};
      const float around = 2 * pi * float(column % columns) / float(columns);
      const float down = pi * coordinate[1];
      const Vec3 point{std::sin(down) * std::sin(around), std::cos(down), std::sin(down) * std::cos(around)};
      mesh.vertices.push_back({point, point, coordinate});
      if (row == rows || column == columns) continue;
      const uint32_t upper = row * (columns + 1) + column;
      const uint32_t lower = upper + columns + 1;
      mesh.indices.insert(mesh.indices.end(), {upper, lower, upper + 1, upper + 1, lower, lower + 1});
    }
  }
  return mesh;
}

}  // namespace client
