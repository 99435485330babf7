#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_nonuniform_qualifier : require
#extension GL_EXT_buffer_reference : require
#include "words.glsl"
layout(binding = 2) buffer Vectors { uint header; uvec4 vectors[]; };
layout(binding = 3) buffer Any { uint words[]; } buffers[3];
layout(buffer_reference) buffer Node;
layout(buffer_reference, buffer_reference_align = 8) buffer Node { Node next; uint value; };
layout(push_constant) uniform List { Node head; };
const uint primes[] = {2u, 3u, 5u, 7u, 11u, 13u};
shared uint exchanged[32];

void main() {
  uint x = inputs[id];
  if (variant == 0) outputs[id] = vectors[x].x + vectors[x].w;
  if (variant == 1) vectors[x] = uvec4(9);
  if (variant == 2) outputs[id] = vectors.length();
  if (variant == 3) outputs[id] = buffers[nonuniformEXT(x % 2u * 2u)].words[id];
  if (variant == 4) outputs[id] = primes[x];
  if (variant == 5) {
    Node node = head;
    for (uint i = 0u; i < x; ++i) node = node.next;
    outputs[id] = node.value;
  }
  if (variant == 6) {
    for (uint round = 0u; round < 3u; ++round) {
      exchanged[gl_LocalInvocationIndex] = x;
      barrier();
      x += exchanged[(gl_LocalInvocationIndex + 17u) % 32u];
      barrier();
    }
    outputs[id] = x;
  }
  if (variant == 7) outputs[atomicAdd(header, 1u)] = x;
}
