#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_KHR_shader_subgroup_arithmetic : require
#extension GL_KHR_shader_subgroup_ballot : require
#extension GL_KHR_shader_subgroup_clustered : require
#extension GL_KHR_shader_subgroup_quad : require
#extension GL_KHR_shader_subgroup_shuffle : require
#extension GL_KHR_shader_subgroup_vote : require
#include "words.glsl"

uint evaluate(uint x) {
  switch (variant) {
    case 0: return subgroupAdd(x);
    case 1: return subgroupExclusiveAdd(x);
    case 2: return uint(subgroupInclusiveMin(float(x)));
    case 3: return subgroupClusteredMax(x, 4u);
    case 4: return subgroupBallot(x % 2u == 0u).x;
    case 5: return subgroupBroadcastFirst(x);
    case 6: return subgroupShuffleXor(x, 5u);
    case 7: return subgroupQuadSwapDiagonal(x);
    default: return uint(subgroupElect());
  }
}

void main() {
  if (inputs[id] % 3u != 0u) outputs[id] = evaluate(inputs[id]);
}
