#version 450

layout(local_size_x = 32) in;
// For each invocation an index, which becomes the word that it finds there.
layout(binding = 0) buffer Words { uint words[]; };
shared uint tile[32];

void main() {
  tile[gl_LocalInvocationIndex] = 1000 + gl_LocalInvocationIndex;
  barrier();
  const uint index = words[gl_GlobalInvocationID.x];
  if (index != 77) words[gl_GlobalInvocationID.x] = tile[index];
}
