#version 450

layout(input_attachment_index = 0, binding = 0) uniform subpassInput earlier;
layout(location = 1) flat in vec4 flat_colour;
layout(location = 0) out vec4 colour;

void main() { colour = subpassLoad(earlier) / 2 + flat_colour; }
