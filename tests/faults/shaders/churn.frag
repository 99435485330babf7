#version 450
#extension GL_GOOGLE_include_directive : require
#include "churn.glsl"
layout(location = 0) out uint value;
void main() { value = churn(uint(gl_FragCoord.x)); }
