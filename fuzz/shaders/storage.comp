#version 450
#extension GL_EXT_buffer_reference : require
#extension GL_EXT_shader_atomic_float : require
#extension GL_EXT_shader_explicit_arithmetic_types : require
layout(local_size_x_id = 0, local_size_y = 3) in;
layout(constant_id = 1) const int count = 3;
layout(binding = 0, r32ui) uniform uimage2DArray counters;
layout(binding = 1, rgba8) uniform imageBuffer texels;
layout(binding = 2) buffer Sums { float total; layout(row_major) dmat2x3 matrix; uint8_t bytes[]; };
layout(buffer_reference) buffer Node;
layout(buffer_reference) buffer Node { Node next; uint64_t value; };
layout(push_constant) uniform Start { Node first; };
shared uint words[count * 2 + 1];

void main() {
  ivec3 at = ivec3(gl_GlobalInvocationID);
  uint old = imageAtomicCompSwap(counters, at, 1u, atomicMax(words[at.x], 2u));
  imageStore(texels, at.x, imageLoad(texels, imageSize(counters).z) + unpackUnorm4x8(old));
  for (Node node = first; uint64_t(node) != 0; node = node.next) {
    barrier();
    bytes[bytes.length() - 1] += uint8_t(node.value);
  }
  int exponent;
  atomicAdd(total, frexp(float(matrix[at.y][at.x]), exponent) + ldexp(total, exponent));
}
