#version 450
#extension GL_GOOGLE_include_directive : require
layout(triangles) in;
#include "corners.glsl"
