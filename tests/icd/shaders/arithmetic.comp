#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_KHR_shader_subgroup_arithmetic : require
#include "arithmetic.glsl"

layout(local_size_x = 40) in;
layout(binding = 0) buffer Values { vec4 values[]; };

void main() {
  vec4 value = values[gl_GlobalInvocationID.x];
  if (value.x > 0.3) value.y = fract(subgroupAdd(value.y) + subgroupInclusiveMul(value.z));
  value.z = float(sqrt(double(value.z) * value.w + 0.1lf));
  values[gl_GlobalInvocationID.x] = arithmetic(value, gl_WorkGroupID.x);
}
