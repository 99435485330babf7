#version 450
#extension GL_EXT_shader_atomic_float2 : require

layout(local_size_x = 50) in;
layout(binding = 0) buffer Extremes { float lowest, highest; };

void main() {
  const float value = float(gl_GlobalInvocationID.x * 37 % 1000) - 400.5;
  atomicMin(lowest, value);
  atomicMax(highest, value);
}
