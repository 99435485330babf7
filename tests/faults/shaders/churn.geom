#version 450
#extension GL_GOOGLE_include_directive : require
#include "churn.glsl"
layout(constant_id = 0) const int looping = 0;
layout(triangles) in;
layout(triangle_strip, max_vertices = 3) out;
layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out uint corner;

void main() {
  // The loop emits vertices, also long after there is room for them.
  for (uint round = 0; looping == 3 && round < rounds; round += step) EmitVertex();
  for (int n = 0; n < 3; ++n) {
    gl_Position = gl_in[n].gl_Position;
    corner = n + 1;
    EmitVertex();
  }
}
