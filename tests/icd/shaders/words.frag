#version 450

layout(location = 0) out uvec4 words;

void main() { words = uvec4(1, 2, 3, 4); }
