#version 450

layout(location = 0) in sample vec4 smooth_colour;
layout(location = 0) out vec4 colour;

// Component N of the average is 1 + the red of sample N.
void main() { colour = vec4(equal(ivec4(gl_SampleID), ivec4(0, 1, 2, 3))) * 4 * (1 + smooth_colour.r); }
