#version 450
#extension GL_KHR_shader_subgroup_ballot : require
layout(points) in;
layout(points, max_vertices = 1) out;
layout(binding = 0) buffer Counts { uint invocations[3]; uint lanes; };

void main() {
  atomicAdd(invocations[2], 1);
  const uint count = subgroupBallotBitCount(subgroupBallot(true));
  if (subgroupElect()) atomicAdd(lanes, count);
  EmitVertex();
}
