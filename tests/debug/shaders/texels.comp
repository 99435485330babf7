#version 450
layout(binding = 0) uniform samplerBuffer texels;
layout(binding = 1) buffer Result { float result; };

void main() { result = texelFetch(texels, 0).r; }
