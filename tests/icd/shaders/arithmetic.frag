#version 450
#extension GL_GOOGLE_include_directive : require
#include "arithmetic.glsl"

layout(location = 0) in vec4 smooth_colour;
layout(location = 0) out vec4 colour;

void main() { colour = arithmetic(smooth_colour + fwidth(smooth_colour), uint(gl_FragCoord.x + gl_FragCoord.y) / 3); }
