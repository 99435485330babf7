#version 450
layout(triangles, point_mode) in;
layout(binding = 0) buffer Counts { uint invocations[3]; uint lanes; };

void main() { atomicAdd(invocations[1], 1); }
