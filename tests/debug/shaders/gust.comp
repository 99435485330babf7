#version 450
layout(local_size_x = 16) in;
layout(binding = 0) buffer Wind { float lean[]; } wind;

void main() { wind.lean[gl_GlobalInvocationID.x] = 0.1; }
