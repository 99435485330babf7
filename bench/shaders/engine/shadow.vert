#version 450
#extension GL_GOOGLE_include_directive : require
#include "frame.glsl"

layout(push_constant) uniform Object { mat4 model; };

layout(location = 0) in vec3 position;

void main() { gl_Position = frame.sun_view_projection * (model * vec4(position, 1)); }
