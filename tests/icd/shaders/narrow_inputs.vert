#version 450
#extension GL_GOOGLE_include_directive : require
#extension GL_EXT_shader_explicit_arithmetic_types : require
#include "capture.glsl"

layout(location = 0) in f16vec4 halves;
layout(location = 1) in f16vec4 halves_from_bytes;
layout(location = 2) in i16vec4 shorts;
layout(location = 3) in u16vec4 unsigned_shorts;

void main() {
  begin_capture();
  put_floats(0, vec4(halves));
  put_floats(1, vec4(halves_from_bytes));
  put(2, uvec4(ivec4(shorts)));
  put(3, uvec4(unsigned_shorts));
}
