#version 450

layout(local_size_x_id = 0, local_size_y_id = 1, local_size_z_id = 2) in;
layout(binding = 0) buffer Rows { uvec4 rows[]; };

uint digits(uvec3 id) { return id.x | id.y << 10 | id.z << 20; }

// Each invocation adds what it knows of itself to its own row.
void main() {
  const uvec3 size = gl_NumWorkGroups * gl_WorkGroupSize;
  const uvec3 id = gl_GlobalInvocationID;
  rows[(id.z * size.y + id.y) * size.x + id.x] +=
      uvec4(1, digits(gl_WorkGroupID), digits(gl_LocalInvocationID), gl_LocalInvocationIndex);
}
