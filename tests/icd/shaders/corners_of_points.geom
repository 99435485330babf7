#version 450
#extension GL_GOOGLE_include_directive : require
layout(points) in;
#include "corners.glsl"
