#version 450
#extension GL_GOOGLE_include_directive : require
#include "bloom.glsl"

// Thirteen bilinear taps, which cover 6x6 texels.
void main() { color = vec4((tap(0, 0) + corners(1)) / 8 + sides(2) / 16 + corners(2) / 32, 1); }
