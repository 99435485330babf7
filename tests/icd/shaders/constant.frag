#version 450

layout(push_constant) uniform Value { float value; };
layout(location = 0) out vec4 colour;

void main() { colour = vec4(value); }
