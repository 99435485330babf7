#version 450
#extension GL_GOOGLE_include_directive : require
#include "offsets.glsl"
layout(vertices = 3) out;

// These levels make six triangles.
void main() {
  gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position + offset_of(0);
  gl_TessLevelOuter[gl_InvocationID] = 2;
  gl_TessLevelInner[0] = 2;
}
