// What the shaders of a planet and its halo share. Directions are in the planet's own frame, where its radius is 1.

layout(push_constant) uniform Sphere {
  uint first_ring;
  uint ring_count;
  float scale;
} sphere;

layout(location = 0) VARYING vec3 point;
layout(location = 1) flat VARYING vec3 eye;
layout(location = 2) flat VARYING vec3 sun;
layout(location = 3) flat VARYING vec3 light_color;
layout(location = 4) flat VARYING vec3 dark_color;
