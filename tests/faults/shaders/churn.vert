#version 450
#extension GL_GOOGLE_include_directive : require
#include "churn.glsl"
void main() { gl_Position = vec4(churn(gl_VertexIndex) & 1, 9, 0, 1); }
