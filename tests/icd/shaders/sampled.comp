#version 450
#extension GL_GOOGLE_include_directive : require
#include "sampled.glsl"

layout(local_size_x_id = 2, local_size_y_id = 3) in;
layout(binding = 4, rgba32f) writeonly uniform image2D result;

void main() { imageStore(result, ivec2(gl_GlobalInvocationID.xy), sample_at(vec2(gl_GlobalInvocationID.xy) + 0.5)); }
