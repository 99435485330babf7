#version 450
layout(local_size_x = 16, local_size_y = 2) in;
layout(binding = 0) buffer Words { uint words[]; };
shared uint tile[2][16];

void main() {
  uvec2 local = gl_LocalInvocationID.xy;
  tile[local.y][local.x] = words[gl_LocalInvocationIndex];
  barrier();
  uint neighbours[4];
  for (uint k = 0u; k < 4u; ++k) neighbours[k] = tile[local.y][k] * tile[k % 2u][local.x];
  uint i = 0u;
  for (; i < 4u; ++i) {
    if (neighbours[i] > 20u) break;
  }
  words[gl_LocalInvocationIndex] = i;
}
