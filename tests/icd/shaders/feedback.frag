#version 450

layout(binding = 0) uniform sampler2D attachment;
layout(location = 0) out float colour;

void main() { colour = texelFetch(attachment, ivec2(gl_FragCoord.xy), 0).r + 1; }
