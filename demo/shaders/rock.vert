#version 450
#extension GL_GOOGLE_include_directive : require
#include "scene.glsl"

// For each vertex.
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
// Divisor 0: for the whole draw.
layout(location = 2) in vec4 planet;  // centre, radius
layout(location = 3) in vec4 tilt;
// Divisor N: for each ring.
layout(location = 4) in vec3 ring;  // radius, width, rock size
layout(location = 5) in vec3 ring_color;
// Divisor 1: for each rock.
layout(location = 6) in vec4 rock;  // angle, outward, upward, brightness
layout(location = 7) in vec4 spin;
layout(location = 8) in vec3 extent;

layout(location = 0) out vec3 from_planet;
layout(location = 1) out vec3 to_eye;
layout(location = 2) flat out vec3 face_normal;
layout(location = 3) flat out vec3 albedo;

void main() {
  float radius = ring.x + ring.y * rock.y;
  vec3 centre = vec3(radius * cos(rock.x), ring.y * rock.z, radius * sin(rock.x));
  from_planet = rotate(tilt, centre) + rotate(spin, position * extent * ring.z);
  vec3 world = planet.xyz + planet.w * from_planet;
  to_eye = scene.eye - world;
  face_normal = normalize(rotate(spin, normal / extent));
  albedo = to_linear(ring_color) * rock.w;
  gl_Position = scene.view_projection * vec4(world, 1);
}
