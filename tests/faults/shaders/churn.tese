#version 450
#extension GL_GOOGLE_include_directive : require
#include "churn.glsl"
layout(constant_id = 0) const int looping = 0;
layout(triangles) in;

void main() {
  gl_Position = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position, gl_in[2].gl_Position) * gl_TessCoord;
  if (looping == 2) gl_Position.z = (churn(uint(gl_TessCoord.x * 4)) & 1) * 0.5;
}
