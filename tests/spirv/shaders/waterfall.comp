#version 450
#extension GL_KHR_shader_subgroup_ballot : require
#extension GL_KHR_shader_subgroup_vote : require
layout(local_size_x = 16) in;
layout(binding = 0) buffer Inputs { uint inputs[]; };
layout(binding = 1) buffer Results { uvec2 results[]; };

// Each lane leaves the loop with its own input, in a round in which all that are left agree on it.
void main() {
  uint taken;
  for (;;) {
    taken = subgroupBroadcastFirst(inputs[gl_LocalInvocationIndex]);
    if (taken == inputs[gl_LocalInvocationIndex]) break;
  }
  results[gl_LocalInvocationIndex] = uvec2(subgroupBroadcastFirst(taken), subgroupAllEqual(taken + 1));
}
