#version 450
#extension GL_GOOGLE_include_directive : require
#include "churn.glsl"
// Which stage loops: 1 for this one, 2 for evaluation and 3 for geometry.
layout(constant_id = 0) const int looping = 0;
layout(vertices = 3) out;

void main() {
  gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
  if (looping == 1) gl_out[gl_InvocationID].gl_Position.z = (churn(gl_InvocationID) & 1) * 0.5;
  gl_TessLevelOuter[gl_InvocationID] = gl_TessLevelInner[0] = 2;
}
