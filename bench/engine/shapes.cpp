#include "bench/engine/shapes.hpp"

#include <algorithm>
#include <cmath>

#include "client/geometry.hpp"

namespace bench {
namespace {

using namespace client;

struct Vertex {
  Vec3 position, normal;
  // The fourth component is the sign of the bitangent.
  Vec4 tangent;
  Vec2 coordinate;
};

// Every shape is a grid with the vertices and the triangles of client::sphere.
constexpr uint32_t columns = 32;
constexpr uint32_t rows = 16;
constexpr uint32_t shape_vertices = (columns + 1) * (rows + 1);
constexpr uint32_t shape_indices = 6 * columns * rows;

Vec3 turned(float u, float radius, float height) {
  return {radius * std::sin(2 * pi * u), height, radius * std::cos(2 * pi * u)};
}

Vec3 floor_point(float u, float v) { return {80 * u - 40, 0, 80 * v - 40}; }
Vec3 ball_point(float u, float v) { return turned(u, std::sin(pi * v), std::cos(pi * v)); }

Vec3 ring_point(float u, float v) {
  const Vec3 lying = turned(u, 0.7f + 0.3f * std::sin(2 * pi * v), 0.3f * std::cos(2 * pi * v));
  return {lying.x, -lying.z, lying.y};
}

Vec3 vase_point(float u, float v) {
  return turned(u, std::sqrt(std::abs(std::sin(pi * v))) * (0.6f - 0.25f * std::sin(2 * pi * v)), std::cos(pi * v));
}

Vec3 rounded_box_point(float u, float v) {
  const Vec3 ball = ball_point(u, v);
  const float norm = std::pow(std::pow(ball.x, 6.f) + std::pow(ball.y, 6.f) + std::pow(ball.z, 6.f), 1.f / 6);
  return {0.8f * ball.x / norm, ball.y / norm, 0.8f * ball.z / norm};
}

struct Surface {
  Vec3 (*point)(float u, float v);
  // How often the maps repeat along u and v.
  Vec2 repeats;
};

constexpr Surface surfaces[Shapes::count] = {{floor_point, {16, 16}},
                                             {ball_point, {2, 1}},
                                             {ring_point, {2, 1}},
                                             {vase_point, {1, 1}},
                                             {rounded_box_point, {2, 1}}};

Vertex vertex_at(const Surface& surface, float u, float v) {
  constexpr float step = 0.004f;
  // A pole has no tangent, so the directions are taken just beside it.
  const float beside = std::clamp(v, 2 * step, 1 - 2 * step);
  const Vec3 along_u = normalize(surface.point(u + step, beside) - surface.point(u - step, beside));
  const Vec3 along_v = surface.point(u, beside + step) - surface.point(u, beside - step);
  // A closed surface's last column lies exactly on its first.
  const bool closes = u == 1 && surface.point != floor_point;
  return {surface.point(closes ? 0 : u, v),
          normalize(cross(along_v, along_u)),
          extend(along_u, -1),
          {u * surface.repeats[0], v * surface.repeats[1]}};
}

}  // namespace

Shapes::Shapes(const Device& device) {
  const Mesh grid = sphere(columns, rows);
  std::vector<Vertex> vertices;
  for (const Surface& surface : surfaces) {
    for (const MeshVertex& vertex : grid.vertices) {
      vertices.push_back(vertex_at(surface, vertex.coordinate[0], vertex.coordinate[1]));
    }
  }
  vertices_ = Buffer::of(device, vertices);
  indices_ = Buffer::of(device, std::vector<uint16_t>(grid.indices.begin(), grid.indices.end()));
}

void Shapes::describe_vertices(GraphicsDescription& description, uint32_t locations) {
  description.bindings = {{0, sizeof(Vertex)}};
  description.attributes = {{0, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, position)},
                            {1, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, normal)},
                            {2, 0, VK_FORMAT_R32G32B32A32_SFLOAT, offsetof(Vertex, tangent)},
                            {3, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(Vertex, coordinate)}};
  description.attributes.resize(locations);
}

void Shapes::bind(Commands& commands) const {
  commands.bind_vertices(0, vertices_);
  commands.bind_indices(indices_, VK_INDEX_TYPE_UINT16);
}

void Shapes::draw(Commands& commands, uint32_t shape) const {
  commands.draw_indexed(shape_indices, 1, 0, int32_t(shape * shape_vertices));
}

}  // namespace bench
