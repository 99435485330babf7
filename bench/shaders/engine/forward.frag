#version 450
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"
#include "lighting.glsl"
#include "material.glsl"

layout(location = 0) out vec4 radiance;

void main() { radiance = vec4(shade(read_material()), 1); }
