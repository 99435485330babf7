#version 450

layout(local_size_x = 5, local_size_y = 3, local_size_z = 2) in;
layout(binding = 0) buffer Bins { uint bins[]; };

// Counts the invocations by the number of Collatz steps from their number to 1.
void main() {
  uvec3 size = gl_NumWorkGroups * gl_WorkGroupSize;
  uint value = 1 + gl_GlobalInvocationID.x + size.x * (gl_GlobalInvocationID.y + size.y * gl_GlobalInvocationID.z);
  uint steps = 0;
  for (; value != 1; ++steps) value = (value & 1) == 0 ? value / 2 : 3 * value + 1;
  atomicAdd(bins[steps], 1);
}
