#version 450
#extension GL_GOOGLE_include_directive : require
#include "churn.glsl"
layout(vertices = 3) out;

// The loop comes after a barrier, and starts from what a neighbour wrote before it.
void main() {
  gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
  barrier();
  gl_TessLevelOuter[gl_InvocationID] = 1 + (churn(uint(gl_out[(gl_InvocationID + 1) % 3].gl_Position.w)) & 1);
  gl_TessLevelInner[0] = 2;
}
