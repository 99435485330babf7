#version 450
#extension GL_GOOGLE_include_directive : require
#include "scene.glsl"

layout(location = 0) out vec2 point;

// One triangle over the whole of the far plane.
void main() {
  vec2 corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4 - 1;
  point = corner * vec2(scene.aspect, 1);
  gl_Position = vec4(corner, 1, 1);
}
