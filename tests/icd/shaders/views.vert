#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_multiview : require
#include "plain.glsl"

// Each view is moved right by 32 pixels and each instance down by 16.
void main() { emit(position + vec4(gl_ViewIndex, gl_InstanceIndex, 0, 0) / 4, colour * (gl_ViewIndex + 1)); }
