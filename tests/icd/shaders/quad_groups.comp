#version 450
#extension GL_NV_compute_shader_derivatives : require

layout(local_size_x = 6, local_size_y = 4, local_size_z = 2) in;
layout(derivative_group_quadsNV) in;
layout(binding = 0) buffer Rows { vec4 rows[]; };

void main() {
  const vec3 id = gl_LocalInvocationID;
  const float value = id.x * id.x + 10 * id.y * id.y;
  rows[gl_LocalInvocationIndex] += vec4(dFdxFine(value), dFdyFine(value), value, id.z);
}
