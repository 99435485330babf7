#version 450

layout(local_size_x = 32) in;
layout(constant_id = 0) const uint exponent = 1;
layout(binding = 0) buffer Powers { uint powers[]; };

void main() {
  uint power = 1;
  for (uint i = 0; i < exponent; ++i) power *= gl_LocalInvocationIndex;
  powers[gl_LocalInvocationIndex] = power;
}
