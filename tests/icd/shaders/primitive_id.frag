#version 450
layout(location = 1) flat in vec4 flat_colour;
layout(location = 0) out vec4 colour;

void main() { colour = vec4(gl_PrimitiveID + 1, flat_colour.yzw); }
