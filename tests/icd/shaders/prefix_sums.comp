#version 450

layout(local_size_x_id = 0) in;
layout(binding = 0) buffer Values { uint values[]; };

shared uint sums[gl_WorkGroupSize.x];

// Replaces each value by the sum of its workgroup's values up to it.
void main() {
  uint own = gl_LocalInvocationIndex;
  sums[own] = values[gl_GlobalInvocationID.x];
  for (uint distance = 1; distance < gl_WorkGroupSize.x; distance *= 2) {
    barrier();
    uint earlier = own >= distance ? sums[own - distance] : 0;
    barrier();
    sums[own] += earlier;
  }
  values[gl_GlobalInvocationID.x] = sums[own];
}
