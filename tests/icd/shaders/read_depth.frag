#version 450

layout(input_attachment_index = 0, binding = 0) uniform subpassInput depth;
layout(input_attachment_index = 0, binding = 1) uniform usubpassInput stencil;
layout(location = 0) out float colour;

void main() { colour = subpassLoad(depth).r + subpassLoad(stencil).r; }
