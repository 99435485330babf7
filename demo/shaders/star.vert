#version 450
#extension GL_GOOGLE_include_directive : require
#include "scene.glsl"

layout(location = 0) in vec3 star;  // position, size
layout(location = 1) in vec4 star_color;

layout(location = 0) out vec2 corner;
layout(location = 1) flat out vec3 light;

void main() {
  corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2 - 1;
  light = star_color.rgb * star_color.a;
  gl_Position = vec4(star.xy + corner * star.z / vec2(scene.aspect, 1), 1, 1);
}
