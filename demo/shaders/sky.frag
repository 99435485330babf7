#version 450
#extension GL_GOOGLE_include_directive : require
#include "noise.glsl"
#include "scene.glsl"

layout(location = 0) in vec2 point;
layout(location = 0) out vec4 color;

void main() {
  float cloud = clouds(point * 1.7 + 3, 4);
  float across = point.y + 0.45 + 0.16 * point.x;
  float nebula = exp(-2.2 * across * across) * cloud * cloud * cloud;
  vec3 tint = mix(vec3(0.02, 0.07, 0.17), vec3(0.11, 0.025, 0.13), smoothstep(-1.8, 1.6, point.x));
  color = to_display(vec3(0.0006, 0.0008, 0.003) + nebula * tint);
}
