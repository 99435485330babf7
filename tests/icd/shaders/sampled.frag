#version 450
#extension GL_GOOGLE_include_directive : require
#include "sampled.glsl"

layout(location = 0) out vec4 colour;

void main() { colour = sample_at(gl_FragCoord.xy); }
