#version 450
#extension GL_GOOGLE_include_directive : require
#include "bloom.glsl"

// A 3x3 tent, which blending adds to the larger level.
void main() { color = vec4(tap(0, 0) / 4 + sides(1) / 8 + corners(1) / 16, 0); }
