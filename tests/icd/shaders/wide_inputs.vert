#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_ARB_gpu_shader_int64 : require
#include "capture.glsl"

layout(location = 0) in dvec3 three_doubles;
layout(location = 2) in vec4 neighbour;
layout(location = 3) in u64vec4 four_longs;

void main() {
  begin_capture();
  put(0, uvec4(unpackDouble2x32(three_doubles.x), unpackDouble2x32(three_doubles.y)));
  put(1, uvec4(unpackDouble2x32(three_doubles.z), 0, 0));
  put_floats(2, neighbour);
  put(3, uvec4(unpackUint2x32(four_longs.x), unpackUint2x32(four_longs.y)));
  put(4, uvec4(unpackUint2x32(four_longs.z), unpackUint2x32(four_longs.w)));
}
