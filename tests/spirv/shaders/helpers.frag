#version 450
#extension GL_EXT_demote_to_helper_invocation : require
layout(location = 0) flat in uint lane;
layout(location = 1) noperspective centroid in float height;
layout(location = 0) out vec2 slope;
layout(binding = 0) buffer Marks { uint marks[]; };

void main() {
  if (lane == 1u) demote;
  slope = vec2(dFdxFine(height), dFdyCoarse(height));
  if (lane == 2u) discard;
  marks[lane] = 1u;
}
