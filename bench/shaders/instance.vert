#version 450
#extension GL_GOOGLE_include_directive : require
#include "surface.glsl"

layout(push_constant) uniform Constants { mat4 camera; };

layout(location = 3) in mat4 model;

void main() { place_surface(camera, model); }
