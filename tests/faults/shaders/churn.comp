#version 450
#extension GL_GOOGLE_include_directive : require
#include "churn.glsl"
layout(local_size_x = 40) in;
layout(constant_id = 0) const uint shape = 0;
layout(binding = 0) buffer Results { uint results[]; };

void main() {
  uint value = gl_LocalInvocationIndex;
  if (shape == 0) value = churn(value);
  if (shape == 1 && value == 37) value = churn(value);
  if (shape == 2) {
    for (uint round = 0; round < rounds; round += step) barrier();
  }
  if (shape == 3) {
    barrier();
    if (value >= 32) value = churn(value);
    barrier();
  }
  if (shape == 4) {
    while (true) {}
  }
  if (gl_WorkGroupID.x == 0) results[gl_LocalInvocationIndex] = value;
}
