#version 450
#extension GL_GOOGLE_include_directive : require
#define VARYING in
#include "noise.glsl"
#include "planet.glsl"
#include "scene.glsl"

layout(location = 0) out vec4 color;

// The share of sunlight that passes the rings on its way to this point.
float ring_shadow(vec3 surface) {
  float travel = -surface.y / sun.y;
  if (travel <= 0) return 1;
  float radius = length(surface + travel * sun);
  float passed = 1;
  for (uint i = 0; i < sphere.ring_count; ++i) {
    Ring ring = scene.rings[sphere.first_ring + i];
    passed *= 0.12 + 0.88 * smoothstep(0.35, 0.8, abs(radius - ring.radius) / ring.width);
  }
  return passed;
}

void main() {
  vec3 normal = normalize(point);
  vec2 map = vec2(normal.x / (1.6 + normal.z), normal.y);
  float latitude = normal.y + 0.07 * clouds(map * vec2(17, 15), 4);
  float belt = smoothstep(0.22, 0.8, clouds(vec2(0.9 * map.x, 13 * latitude + 2), 5));
  vec3 albedo = mix(dark_color, light_color, belt);

  float day = pow(max(dot(normal, sun) + 0.08, 0), 1.5) * ring_shadow(normal);
  // The rings throw a little light back onto the night side.
  vec3 ringlight = vec3(0.035, 0.02, 0.03) * (1 - abs(normal.y));
  color = to_display(albedo * (0.8 * sunlight * day + 0.4 * starlight + ringlight));
}
