#version 450

layout(push_constant) uniform Constants { mat4 transform; };

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 coordinate;

// Every component feeds the position, so no driver can skip one.
void main() { gl_Position = transform * vec4(position + 0.008 * (normal + vec3(coordinate, 0)), 1); }
