#version 450
#extension GL_GOOGLE_include_directive : require
#include "offsets.glsl"
layout(triangles) in;
layout(triangle_strip, max_vertices = 3) out;
layout(location = 0, xfb_buffer = 0, xfb_offset = 0) out vec4 captured;

void main() {
  for (int n = 0; n < 3; ++n) {
    captured = gl_Position = gl_in[n].gl_Position + offset_of(2);
    EmitVertex();
  }
}
