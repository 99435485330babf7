#version 450
layout(push_constant) uniform Constants { uint first, unused, third; };
layout(binding = 0) buffer Result { uint result; };

void main() { result = first + third; }
