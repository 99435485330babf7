#include "demo/scene.hpp"

#include <algorithm>
#include <cmath>
#include <initializer_list>

namespace demo {
namespace {

using client::pi;
using client::Random;

constexpr uint32_t rgb(uint32_t hex) { return 0xff000000 | (hex & 0xff) << 16 | (hex & 0xff00) | hex >> 16; }

Vec4 rotation(Vec3 axis, float angle) { return extend(normalize(axis) * std::sin(angle / 2), std::cos(angle / 2)); }

// An icosahedron with dented corners and flat faces. Its faces are the triples of corners that are an edge apart.
std::vector<client::MeshVertex> make_rock_shape(Random& random) {
  std::vector<Vec3> corners;
  for (const float a : {-1.f, 1.f}) {
    for (const float b : {-1.618f, 1.618f}) corners.insert(corners.end(), {{0, a, b}, {a, b, 0}, {b, 0, a}});
  }
  std::vector<Vec3> dented;
  for (const Vec3& corner : corners) dented.push_back(normalize(corner) + random.in_cube() * 0.2f);
  const auto adjacent = [&](size_t a, size_t b) { return a != b && dot(corners[a], corners[b]) > 0; };

  std::vector<client::MeshVertex> vertices;
  for (size_t a = 0; a < corners.size(); ++a) {
    for (size_t b = a; b < corners.size(); ++b) {
      for (size_t c = a; c < corners.size(); ++c) {
        if (!adjacent(a, b) || !adjacent(b, c) || !adjacent(c, a)) continue;
        const Vec3 normal = normalize(cross(dented[b] - dented[a], dented[c] - dented[a]));
        if (dot(normal, corners[a]) < 0) continue;
        for (const size_t corner : {a, b, c}) vertices.push_back({dented[corner], normal});
      }
    }
  }
  return vertices;
}

Rock make_rock(Random& random) {
  Rock rock{.angle = random.between(-pi, pi),
            .outward = random.between(-0.5f, 0.5f),
            .upward = random.between(-0.1f, 0.1f),
            .brightness = random.between(0.65f, 1.25f)};
  const Vec3 axis = random.in_cube();
  const Vec4 spin = rotation(axis, random.between(0, 2 * pi));
  // Most rocks are small, and a few are boulders.
  const float size = 0.3f + 0.7f * std::pow(random.between(0, 1), 9.f);
  for (size_t i = 0; i < 4; ++i) {
    rock.spin[i] = int16_t(spin[i] * 32767);
    rock.extent[i] = uint8_t(255 * size * random.between(0.65f, 1));
  }
  return rock;
}

Star make_star(Random& random) {
  constexpr uint32_t colors[] = {rgb(0xffffff), rgb(0xa9c4ff), rgb(0xffd9b0), rgb(0xcfdcff)};
  const float magnitude = std::pow(random.between(0, 1), 14.f);
  const auto alpha = uint32_t(random.between(20, 130) + 125 * magnitude);
  return {.position = {random.between(-1, 1), random.between(-1, 1)},
          .size = 0.004f + 0.009f * magnitude,
          .color = (colors[random.bits() % 4] & 0xffffff) | alpha << 24};
}

struct RingSystem {
  float inner_radius;
  float spacing;
  float rock_size;
  // Zero leaves a gap.
  std::initializer_list<uint32_t> colors;
};

void add_planet(Scene& scene, const Planet& planet, const RingSystem& system) {
  const auto first_instance = uint32_t(scene.rings.size());
  float radius = system.inner_radius;
  for (const uint32_t color : system.colors) {
    if (color != 0) scene.rings.push_back({radius, 0.8f * system.spacing, system.rock_size, rgb(color)});
    radius += system.spacing;
  }
  // Divisor 0 reads element firstInstance alone, so the elements in between stay empty.
  scene.planets.resize(scene.rings.size());
  scene.planets[first_instance] = planet;
  scene.draws.push_back({first_instance, uint32_t(scene.rings.size()) - first_instance});
}

}  // namespace

Scene make_scene(float aspect) {
  Random random(7);
  Scene scene{.rock_shape = make_rock_shape(random)};
  add_planet(scene, {{0, 0, 0}, 1, rotation({0, 1, 0}, 0), rgb(0xf8deb0), rgb(0xa04a2a)},
             {1.36f,
              0.09f,
              0.019f,
              {0xfff0d0, 0xffd98a, 0xffb547, 0xff8a3c, 0xf75c4a, 0, 0xe8508c, 0xb860d8, 0x7f78f5, 0x4f9cff, 0, 0x3cc8f0,
               0x5fe8d4, 0xb4f5e0, 0xf0f8ff}});
  add_planet(scene, {{-5.0f, 1.35f, -3.9f}, 0.58f, rotation({1, 0, 0.9f}, 0.62f), rgb(0xa8ecf0), rgb(0x1f5fb0)},
             {1.5f, 0.24f, 0.04f, {0xf0f8ff, 0x6fe0d0, 0x4f9cff, 0xffd98a}});
  add_planet(scene, {{6.3f, -0.2f, -9.5f}, 0.46f, rotation({0.7f, 0, -1}, 0.5f), rgb(0xf5c4e4), rgb(0x7a3aa8)},
             {1.6f, 0.32f, 0.05f, {0xffb547, 0xf75c8a, 0xf0e8ff}});
  for (const Draw& draw : scene.draws) {
    while (scene.rocks.size() < draw.first_instance + draw.rings * rocks_per_ring)
      scene.rocks.push_back(make_rock(random));
  }
  for (int star = 0; star < 4000; ++star) scene.stars.push_back(make_star(random));

  const Vec3 eye{0, 0.8f, 3.75f};
  scene.uniforms = {.view_projection = client::perspective(0.74f, aspect, 0.2f, 40) *
                                       client::look_at(eye, {-0.42f, -0.17f, 0}, {0.2f, 1, 0}),
                    .eye = extend(eye, aspect),
                    .sun = extend(normalize(Vec3{-0.85f, 0.36f, 0.42f}), 0)};
  std::copy(scene.rings.begin(), scene.rings.end(), scene.uniforms.rings.begin());
  return scene;
}

}  // namespace demo
