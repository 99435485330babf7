#version 450
#extension GL_GOOGLE_include_directive : require
#define VARYING in
#include "planet.glsl"

layout(location = 0) out vec4 color;

// The air glows most where the line of sight grazes the planet, on the side of the sun.
void main() {
  vec3 ray = normalize(point - eye);
  vec3 nearest = eye - ray * dot(eye, ray);
  float height = length(nearest) - 1;
  float glow = height < 0 ? exp(14 * height) : pow(max(1 - height / (sphere.scale - 1), 0), 5);
  float day = 0.12 + 0.88 * smoothstep(-0.5, 0.8, dot(nearest, sun));
  color = vec4(0.55 * glow * day * mix(vec3(0.4, 0.6, 1), light_color, 0.3), 0);
}
