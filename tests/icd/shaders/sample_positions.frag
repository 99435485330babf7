#version 450

layout(constant_id = 1) const int shown = 0;
layout(constant_id = 2) const int sample_count = 1;
layout(location = 0) out vec4 colour;

// The average is the position of one sample, and whether it is covered.
void main() { colour = gl_SampleID == shown ? vec4(gl_SamplePosition, 1, 0) * sample_count : vec4(0); }
